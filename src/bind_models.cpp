// Trees, from the lists that model_segments() makes in R.
#include "bind_models.h"

#include "model/programme.h"
#include "numeric/error.h"
#include "plan/deposits.h"

namespace nefrisk {
namespace {

bool flag(const Rcpp::List& list, const char* name) {
  return list.containsElementNamed(name) && Rcpp::as<bool>(list[name]);
}

std::vector<double> numbers(const Rcpp::List& list, const char* name) {
  return Rcpp::as<std::vector<double>>(list[name]);
}

// Adds a law's numbers and names to a key. A function may read what has changed
// since the last call, so it leaves 0.
std::uint64_t key_of(SEXP value, std::uint64_t key) {
  if (Rf_isFunction(value) != 0) return 0;
  const R_xlen_t size = Rf_isVector(value) != 0 ? XLENGTH(value) : 0;
  key = with_number(key, static_cast<double>(size));
  for (R_xlen_t i = 0; i < size && key != 0; ++i) {
    if (TYPEOF(value) == VECSXP) {
      key = key_of(VECTOR_ELT(value, i), key);
    } else if (TYPEOF(value) == REALSXP) {
      key = with_number(key, REAL_ELT(value, i));
    } else if (TYPEOF(value) == INTSXP) {
      key = with_number(key, INTEGER_ELT(value, i));
    } else if (TYPEOF(value) == STRSXP) {
      for (const char* c = CHAR(STRING_ELT(value, i)); *c != 0; ++c)
        key = with_number(key, *c);
    }
  }
  return key;
}

// Only trees with more than sums of segments have tables, and so need keys.
bool is_composed(const Rcpp::List& segments) {
  return std::any_of(segments.begin(), segments.end(), [](SEXP element) {
    const Rcpp::List node(element);
    return node.containsElementNamed("segments") &&
           (node.containsElementNamed("kind") || is_composed(node["segments"]));
  });
}

// Events with no rate or no loss are left out.
std::shared_ptr<const EventTable> as_events(const Rcpp::List& node,
                                            Workers* workers) {
  const Rcpp::NumericVector rates = node["rate"], losses = node["loss"];
  const Recycled rate(rates), loss(losses);
  const Recycled deviation(node["sd"]), most(node["most"]);
  auto table = std::make_shared<EventTable>(
      EventTable{{}, loss.size() / rate.size(), {}, 1, workers});
  for (std::size_t i = 0; i < rate.size(); ++i) {
    double mean = 0;
    for (std::size_t j = 0; j < table->lines; ++j)
      mean += loss[j * rate.size() + i];
    if (!(rate[i] > 0 && mean > 0)) continue;
    table->events.push_back({rate[i], mean, deviation[i], most[i]});
    for (const double own : {rate[i], mean, deviation[i], most[i]})
      table->key = with_number(table->key, own);
    for (std::size_t j = 0; j < table->lines; ++j)
      table->shares.push_back(loss[j * rate.size() + i] / mean);
  }
  return table;
}

// Its `premiums` are those on a deposit of 1. Reinstatement k restores what is
// used of the k-th limit.
Treaty as_treaty(const Rcpp::List& own, const Tree& gross) {
  const double retention = number(own, "retention"),
               limit = number(own, "limit");
  const double skipped = number(own, "annual_retention");
  const bool franchise = flag(own, "franchise");
  Treaty treaty{
      {Payment(franchise ? 0 : retention, limit),
       Payment(skipped, number(own, "annual_limit"), number(own, "share"))},
      franchise ? retention : 0};
  std::vector<Payment::Multiple> premiums;
  for (const double rate : numbers(own, "rates"))
    premiums.push_back(
        {rate / limit,
         Payment(skipped + static_cast<double>(premiums.size()) * limit,
                 limit)});
  treaty.premiums = Payment::sum(premiums);
  treaty.covers.resize(gross->traits().part, false);
  for (const bool covered : Rcpp::as<std::vector<bool>>(own["covers"]))
    treaty.covers.push_back(covered);
  treaty.covers.resize(gross->traits().last_part + 1, true);
  return treaty;
}

class Builder {
 public:
  Builder(const Rcpp::List& segments, const EngineOptions& options,
          bool by_part)
      : options_(&options), keyed_(is_composed(segments)), by_part_(by_part) {}

  // If they are `split`, each starts a part of its own.
  std::vector<Tree> members(const Rcpp::List& segments, bool split) {
    std::vector<Tree> trees;
    for (const Rcpp::List node : segments) {
      if (split && !trees.empty()) ++part_;
      trees.push_back(member(node));
    }
    return trees;
  }

 private:
  // Treaties and events number their parts even if the model above does not.
  Tree member(const Rcpp::List& node) {
    if (!node.containsElementNamed("segments")) {
      const std::uint64_t key = keyed_ ? key_of(node["claim"], 1) : 0;
      const std::uint64_t shared = mixtures_ > 0 ? key : 0;
      const Claim claim =
          kept_claim(shared, [&] { return as_claim(node["claim"]); });
      return segment_tree({as_count(node["count"]), claim}, part_,
                          key_of(node["count"], key), shared);
    }
    const std::size_t first = part_;
    const bool split = flag(node, "split");
    const bool wanted = std::exchange(by_part_, by_part_ && split);
    const Tree tree = of_kind(node, split);
    by_part_ = wanted;
    part_ = split ? tree->traits().last_part : first;
    return split || !tree->traits().split() ? tree : tree->whole(first);
  }

  Tree of_kind(const Rcpp::List& node, bool split) {
    const std::string kind =
        node.containsElementNamed("kind") ? text(node, "kind") : "sum";
    if (kind == "events")
      return events_tree(as_events(node, options_->workers), part_);
    if (kind == "mixture") {
      std::vector<Tree> children;
      const std::size_t first = part_;
      ++mixtures_;
      for (const Rcpp::List child : Rcpp::List(node["segments"])) {
        part_ = first;
        children.push_back(member(child));
      }
      --mixtures_;
      return mixture_tree(std::move(children), numbers(node, "weights"));
    }
    std::vector<Tree> children = members(node["segments"], split);
    if (kind == "copula")
      return copula_tree(std::move(children),
                         {numbers(node, "correlation"), number(node, "df")});
    Tree tree = sum_tree(std::move(children));
    if (kind == "largest") return largest_tree(tree);
    if (kind == "cover") return covered(node, tree);
    if (kind == "sum") return tree;
    // A smaller shock changes nothing in the digits that are kept.
    const auto variance = [&](const char* name) {
      return number(node, name) < 1e-7 ? 0 : square(number(node, name));
    };
    return with_severity(with_frequency(tree, variance("frequency")),
                         variance("severity"));
  }

  Tree covered(const Rcpp::List& node, const Tree& gross) const {
    const auto [programme, deposits] = as_programme(node, gross, *options_);
    std::vector<Fixed> fixed;
    for (std::size_t t = 0; t < deposits.size(); ++t) {
      const double paid = deposits[t].premium - deposits[t].commission;
      std::vector<Fixed> own{{gross->traits().part, paid}};
      if (by_part_ && gross->traits().split())
        own = shared_by_means(paid, gross, programme.treaties[t], *options_);
      fixed.insert(fixed.end(), own.begin(), own.end());
    }
    return with_fixed(reinsured(gross, programme), std::move(fixed));
  }

  const EngineOptions* options_;
  bool keyed_, by_part_;
  std::size_t part_ = 0;
  int mixtures_ = 0;  // that the next member lies in
};

}  // namespace

EngineOptions as_options(const Rcpp::List& settings, Workers& workers) {
  return {text(settings, "engine"), number(settings, "grid_memory"), &workers,
          false, number(settings, "enough")};
}

Priced as_programme(const Rcpp::List& node, const Tree& gross,
                    const EngineOptions& options) {
  Priced priced{{{}, flag(node, "net")}, {}};
  const bool cost = flag(node, "cost");
  for (const Rcpp::List own : Rcpp::List(node["treaties"])) {
    Treaty& treaty =
        priced.programme.treaties.emplace_back(as_treaty(own, gross));
    double deposit = cost ? number(own, "premium") : 0;
    // A plot must show the same deposit as any other answer.
    if (std::isnan(deposit))
      deposit =
          fair_deposit(gross, treaty,
                       {options.name, options.grid_megabytes, options.workers});
    if (!(deposit < kInf)) {
      throw nefrisk_error("Treaty \"" + text(own, "name") +
                          "\" has no finite expected loss, so it has no fair "
                          "premium. Give it a `premium` or a limit.");
    }
    treaty.premiums = Payment::share(deposit).after(treaty.premiums);
    if (cost)
      priced.deposits.push_back({deposit, deposit * number(own, "commission")});
  }
  return priced;
}

Tree as_tree(const Rcpp::List& segments, const EngineOptions& options,
             bool by_part) {
  return sum_tree(Builder(segments, options, by_part).members(segments, true));
}

}  // namespace nefrisk
