// Regressions on rating factors, their predictions, and the nodes of a book.
#include "bind.h"
#include "fit/regression.h"
#include "fit/tweedie_rows.h"
#include "model/book.h"
#include "numeric/error.h"

using namespace nefrisk;

namespace {

// From the list that read_terms() makes in R, for some `rows` of its data.
Design as_design(const Rcpp::List& design, const Rcpp::NumericVector& rows,
                 bool shifted) {
  const auto data_rows = Rcpp::as<std::size_t>(design["size"]);
  std::vector<Design::Term> terms;
  for (const Rcpp::List block : Rcpp::List(design["blocks"])) {
    auto shifts = Rcpp::as<std::vector<double>>(block["shifts"]);
    if (!shifted) std::fill(shifts.begin(), shifts.end(), 0);
    terms.push_back({block.containsElementNamed("cells")
                         ? INTEGER(block["cells"])
                         : nullptr,
                     column_of(block, "numbers"), std::move(shifts),
                     Rcpp::as<std::size_t>(block["start"])});
  }
  for (const double row : rows) {
    if (!(row >= 1 && row <= static_cast<double>(data_rows)))
      throw nefrisk_error("The fit has been edited: its rows are not its own.");
  }
  return {std::move(terms), data_rows, column_of(design, "offset"),
          rows.begin(), Recycled(rows).size()};
}

Contrasts as_contrasts(const Rcpp::NumericMatrix& matrix) {
  Contrasts contrasts{static_cast<std::size_t>(matrix.nrow()), {}};
  for (int j = 0; j < matrix.ncol(); ++j) {
    std::vector<Entry>& entries = contrasts.columns.emplace_back();
    for (int i = 0; i < matrix.nrow(); ++i) {
      if (matrix(i, j) != 0)
        entries.push_back({static_cast<std::size_t>(i), matrix(i, j)});
    }
  }
  return contrasts;
}

// A claim of a family whose `parameters` are given, but for those that are
// `sought`: the extras, or their logarithms.
LawAt as_law_at(const Rcpp::List& model) {
  const ClaimFamily& family =
      ClaimFamily::named(Rcpp::as<std::string>(model["family"]));
  const Rcpp::List given = model["parameters"];
  const auto sought = Rcpp::as<std::vector<std::string>>(model["sought"]);
  auto logarithmic = Rcpp::as<std::vector<bool>>(model["logarithmic"]);
  if (sought.size() > kMostExtras)
    throw nefrisk_error("This family has too many shapes for a regression.");
  Point values;
  std::vector<std::size_t> places(sought.size());
  for (const std::string& name : family.parameters) {
    const auto found = std::find(sought.begin(), sought.end(), name);
    if (found != sought.end()) places[found - sought.begin()] = values.size();
    values.push_back(Rcpp::as<double>(given[name]));
  }
  return [&family, values, places, logarithmic](const Point& extras) {
    Point at = values;
    for (std::size_t k = 0; k < extras.size(); ++k)
      at[places[k]] = logarithmic[k] ? std::exp(extras[k]) : extras[k];
    return family.law(at);
  };
}

std::unique_ptr<RowModel> as_row_model(const Rcpp::List& model,
                                       const Rcpp::List& rows,
                                       Workers& workers) {
  const auto kind = Rcpp::as<std::string>(model["kind"]);
  if (kind == "count") {
    return count_rows(
        CountFamily::named(Rcpp::as<std::string>(model["family"])),
        column_of(rows, "n"), column_of(rows, "exposure"));
  }
  if (kind == "tweedie") {
    std::optional<double> shape;
    if (model.containsElementNamed("shape"))
      shape = Rcpp::as<double>(model["shape"]);
    return tweedie_rows(column_of(rows, "total"), column_of(rows, "exposure"),
                        static_cast<std::size_t>(Rf_xlength(rows["total"])),
                        Rcpp::as<double>(model["center"]), shape, workers);
  }
  if (kind == "scaled")
    return scaled_rows(column_of(rows, "total"), as_law_at(model));
  return closed_rows(column_of(rows, "total"), column_of(rows, "n"),
                     Rcpp::as<double>(model["power"]),
                     Rcpp::as<double>(model["center"]));
}

}  // namespace

// The members of a Regression. `model` names a RowModel by its `kind`, and has
// the `low` and `high` ends of its extras. `active` is missing if the aliased
// columns are not yet known.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_regress(const Rcpp::List& design, const Rcpp::List& rows,
                        const Rcpp::List& model, std::vector<double> start,
                        const Rcpp::LogicalVector& active, int most_steps,
                        const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const RegressionPlan plan{
      {Rcpp::as<Point>(model["low"]), Rcpp::as<Point>(model["high"])},
      std::count(active.begin(), active.end(), NA_LOGICAL) > 0,
      most_steps};
  std::vector<bool> wanted(active.begin(), active.end());
  wanted.resize(start.size(), true);
  const Regression fit = regress(as_design(design, rows["row"], true),
                                 as_contrasts(design["contrasts"]),
                                 *as_row_model(model, rows, workers),
                                 {std::move(start), wanted}, plan, workers);
  return Rcpp::List::create(Rcpp::Named("at") = fit.at,
                            Rcpp::Named("active") = fit.active,
                            Rcpp::Named("log_likelihood") = fit.log_likelihood,
                            Rcpp::Named("converged") = fit.converged,
                            Rcpp::Named("last_step") = fit.last_step,
                            Rcpp::Named("covariance") = fit.covariance);
}

// The log likelihood of such a `model` at its `extras`, given each row's `eta`.
// [[Rcpp::export(rng = false)]]
double core_row_likelihood(const Rcpp::NumericVector& eta,
                           const Rcpp::List& rows, const Rcpp::List& model,
                           const std::vector<double>& extras,
                           const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const auto row_model = as_row_model(model, rows, workers);
  row_model->set_extras(extras);
  const Recycled predictor(eta);
  RowTerms terms{};
  double sum = 0;
  for (std::size_t i = 0; i < predictor.size(); ++i) {
    row_model->terms(i, predictor[i], terms);
    sum += terms.value;
  }
  return sum;
}

// offset + z' linear + z' quadratic z, for each row z of Z. `quadratic` may
// have no elements.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_predictor(const Rcpp::List& design,
                                   const Rcpp::NumericVector& rows,
                                   const std::vector<double>& linear,
                                   const std::vector<double>& quadratic) {
  const Design matrix = as_design(design, rows, false);
  Rcpp::NumericVector result = new_numbers(matrix.size());
  std::vector<Entry> row(matrix.width());
  double* out = result.begin();
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    double sum = matrix.read(i, row.data());
    for (const Entry& entry : row) sum += linear[entry.index] * entry.value;
    for (std::size_t a = 0; a < row.size() && !quadratic.empty(); ++a) {
      const double* products = &quadratic[row[a].index * linear.size()];
      for (const Entry& entry : row)
        sum += row[a].value * entry.value * products[entry.index];
    }
    out[i] = sum;
  }
  return result;
}

// The members of each Policy that stands for these. The last two are recycled.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_book_nodes(const Rcpp::NumericVector& claims,
                           const Rcpp::NumericVector& ratio,
                           const Rcpp::NumericVector& scale,
                           const std::string& count, const Rcpp::List& claim,
                           double power, const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const Recycled expected(claims);
  const Recycled ratios(ratio);
  const Recycled scales(scale);
  std::vector<Policy> policies;
  policies.reserve(expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    if (expected[i] > 0)
      policies.push_back({expected[i], ratios[i], scales[i]});
  }
  const std::vector<Policy> nodes =
      book_nodes(std::move(policies),
                 {&CountFamily::named(count), as_claim(claim), power}, workers);
  return Rcpp::List::create(
      Rcpp::Named("claims") = column(nodes, &Policy::claims),
      Rcpp::Named("ratio") = column(nodes, &Policy::ratio),
      Rcpp::Named("scale") = column(nodes, &Policy::scale));
}
