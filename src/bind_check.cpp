// A quick check of laws and plain segments. R/model-objects.R checks what this
// does not pass, and says what is wrong with it.
#include <Rcpp/Lightest>
#include <cstring>
#include <string_view>

namespace {

// Null if there is none of that name.
SEXP field(SEXP list, const char* name) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  if (TYPEOF(list) != VECSXP) return R_NilValue;
  for (R_xlen_t i = 0; i < Rf_xlength(names); ++i) {
    if (std::strcmp(CHAR(STRING_ELT(names, i)), name) == 0)
      return VECTOR_ELT(list, i);
  }
  return R_NilValue;
}

bool same(SEXP a, SEXP b) {
  return a != R_NilValue && R_compute_identical(a, b, 16) != 0;
}

// Has the law a sound seal, and this version?
bool is_sealed(SEXP law, const char* kind, SEXP version) {
  SEXP seal = Rf_getAttrib(law, Rf_install("seal"));
  SEXP names = Rf_getAttrib(seal, R_NamesSymbol);
  if (Rf_inherits(law, kind) == 0 || TYPEOF(seal) != VECSXP ||
      Rf_isString(field(seal, "family")) == 0 ||
      Rf_xlength(field(seal, "family")) != 1 ||
      !same(field(law, "format_version"), version))
    return false;
  for (R_xlen_t i = 0; i < Rf_xlength(names); ++i) {
    if (!same(field(law, CHAR(STRING_ELT(names, i))), VECTOR_ELT(seal, i)))
      return false;
  }
  return true;
}

std::string_view family_of(SEXP law) {
  return CHAR(STRING_ELT(field(law, "family"), 0));
}

bool is_sound_claim(SEXP law, SEXP version, int depth, int& parts) {
  if (depth < 0 || parts < 0 || !is_sealed(law, "nefrisk_claim", version))
    return false;
  const auto sound = [&](SEXP part) {
    return is_sound_claim(part, version, depth - 1, --parts);
  };
  const std::string_view family = family_of(law);
  if (family == "custom") return Rf_isFunction(field(law, "cdf")) != 0;
  if (family == "layer" || family == "scaled" || family == "above")
    return sound(field(law, "claim"));
  if (family == "splice")
    return sound(field(law, "body")) && sound(field(law, "tail"));
  if (family != "mixture") return true;
  SEXP claims = field(law, "claims");
  if (TYPEOF(claims) != VECSXP ||
      Rf_xlength(claims) != Rf_xlength(field(law, "weights")))
    return false;
  for (R_xlen_t i = 0; i < Rf_xlength(claims); ++i) {
    if (!sound(VECTOR_ELT(claims, i))) return false;
  }
  return true;
}

}  // namespace

// Is it a claim law, nested at most `depth` deep and with at most `parts`?
// [[Rcpp::export(rng = false)]]
bool core_sound_claim(SEXP law, SEXP version, int depth, int parts) {
  return is_sound_claim(law, version, depth, parts);
}

// Is each a `nefrisk_loss` with such a claim, and a count that holds no other?
// [[Rcpp::export(rng = false)]]
std::vector<bool> core_plain_segments(const Rcpp::List& segments, SEXP version,
                                      int depth, int parts) {
  std::vector<bool> passed;
  for (SEXP segment : segments) {
    SEXP count = field(segment, "count");
    passed.push_back(
        Rf_inherits(segment, "nefrisk_loss") != 0 &&
        is_sealed(count, "nefrisk_count", version) &&
        family_of(count) != "zero_modified" &&
        core_sound_claim(field(segment, "claim"), version, depth, parts));
  }
  return passed;
}
