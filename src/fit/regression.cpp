#include "fit/regression.h"

#include <numeric>

#include "numeric/cholesky.h"

namespace nefrisk {
namespace {

// The log likelihood, its slopes, and the lower triangle of minus its second
// derivatives.
struct Pass {
  explicit Pass(std::size_t size) : slope(size), bend(size * size) {}

  double value = 0;
  double weight = 0;  // the sum of the rows' bends in eta
  Point slope;
  Point bend;
};

class Likelihood {
 public:
  Likelihood(const Design& design, const Contrasts& contrasts, RowModel& model,
             std::size_t extras, Workers& workers)
      : design_(&design),
        model_(&model),
        workers_(&workers),
        cells_(contrasts.cells),
        extras_(extras),
        columns_(contrasts.columns) {
    for (std::size_t k = 0; k < extras; ++k)
      columns_.push_back({{cells_ + k, 1}});
  }

  Pass operator()(const Point& at) const {
    const std::size_t size = cells_ + extras_;
    Point by_cell(size);
    for (std::size_t j = 0; j < at.size(); ++j) {
      for (const auto [cell, value] : columns_[j])
        by_cell[cell] += value * at[j];
    }
    model_->set_extras(Point(by_cell.begin() + cells_, by_cell.end()));
    // The chunks are fixed, so that no thread count changes the sums.
    const std::size_t rows = design_->size();
    const std::size_t chunks = std::max<std::size_t>(
        1, std::min({rows / 8192, 2000000 / (size * size), std::size_t{16}}));
    std::vector<Pass> parts(chunks, Pass(size));
    workers_->run(chunks, [&](std::size_t i) {
      add_rows(rows * i / chunks, rows * (i + 1) / chunks, by_cell, parts[i]);
    });
    Pass total(at.size());
    for (const Pass& part : parts) add_mapped(part, total);
    return total;
  }

 private:
  void add_rows(std::size_t first, std::size_t end, const Point& by_cell,
                Pass& pass) const {
    const std::size_t size = cells_ + extras_;
    std::vector<Entry> row(design_->width());
    RowTerms terms{};
    double value = 0;
    double weight = 0;
    for (std::size_t i = first; i < end; ++i) {
      if (i % 16384 == 0) workers_->checkpoint();
      double eta = design_->read(i, row.data());
      for (const Entry& entry : row) eta += by_cell[entry.index] * entry.value;
      model_->terms(i, eta, terms);
      value += terms.value;
      weight += std::abs(terms.bend[0][0]);
      for (std::size_t a = 0; a < row.size(); ++a) {
        const auto [index, z] = row[a];
        pass.slope[index] += terms.slope[0] * z;
        double* bends = &pass.bend[index * size];
        const double bend = terms.bend[0][0] * z;
        for (std::size_t b = 0; b <= a; ++b)
          bends[row[b].index] += bend * row[b].value;
      }
      for (std::size_t k = 0; k < extras_; ++k) {
        pass.slope[cells_ + k] += terms.slope[k + 1];
        double* bends = &pass.bend[(cells_ + k) * size];
        const double bend = terms.bend[k + 1][0];
        for (const Entry& entry : row) bends[entry.index] += bend * entry.value;
        for (std::size_t l = 0; l <= k; ++l)
          bends[cells_ + l] += terms.bend[k + 1][l + 1];
      }
    }
    pass.value = value;
    pass.weight = weight;
  }

  // From Z to X: C' slope and C' bend C.
  void add_mapped(const Pass& part, Pass& total) const {
    const std::size_t size = cells_ + extras_;
    total.value += part.value;
    total.weight += part.weight;
    Point product(size);
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      std::fill(product.begin(), product.end(), 0);
      for (const auto [a, value] : columns_[j]) {
        total.slope[j] += value * part.slope[a];
        for (std::size_t b = 0; b < size; ++b)
          product[b] +=
              value * part.bend[std::max(a, b) * size + std::min(a, b)];
      }
      for (std::size_t l = 0; l <= j; ++l) {
        for (const auto [b, value] : columns_[l])
          total.bend[j * columns_.size() + l] += value * product[b];
      }
    }
  }

  const Design* design_;
  RowModel* model_;
  Workers* workers_;
  std::size_t cells_, extras_;
  std::vector<std::vector<Entry>> columns_;
};

// A pivot below this share of its diagonal element is too close to rounding to
// tell its variable from those before it.
constexpr double kLeastPivot = 1e-11;
// A slope is spent once it is below this share of its scale in the bends. Where
// a pivot has just vanished, that share is at most kLeastPivot.
constexpr double kSpentSlope = 1e-9;

// The mean of a level without claims runs to 0. If that takes several
// coefficients at once, as it does for the first level, the likelihood goes
// flat along them and the pivot of the last one vanishes. That one is then
// held, which stops the run and leaves the others to converge. These are the
// free variables without any such.
std::vector<bool> unspent_variables(const Pass& pass,
                                    const std::vector<bool>& free,
                                    const Cholesky& firm,
                                    std::size_t coefficients) {
  const std::size_t size = free.size();
  const Point step = firm.solve(pass.slope);
  for (std::size_t j = 0; j < size; ++j) {
    if (firm.kept()[j] == free[j]) continue;
    double left = pass.slope[j];
    for (std::size_t l = 0; l < size; ++l)
      left -= pass.bend[std::max(j, l) * size + std::min(j, l)] * step[l];
    const double scale = std::sqrt(pass.bend[j * (size + 1)] * pass.weight);
    if (j >= coefficients || !(std::abs(left) < kSpentSlope * scale))
      return free;
  }
  return firm.kept();
}

// The factor for the covariance, in which a variable that is free but not
// `moving` has a variance that is huge, yet spares the others their digits.
Cholesky with_held(const Pass& pass, const std::vector<bool>& free,
                   const std::vector<bool>& moving) {
  Point bend = pass.bend;
  for (std::size_t j = 0; j < free.size(); ++j) {
    if (free[j] != moving[j]) bend[j * (free.size() + 1)] *= 1 + kLeastPivot;
  }
  return {std::move(bend), free, 1e-14};
}

// Far from the maximum the bends may not be positive definite. The diagonal is
// then raised until they are (Levenberg and Marquardt).
Cholesky factorise(const Pass& pass, const std::vector<bool>& free,
                   bool& damped) {
  const std::size_t size = free.size();
  Point bend = pass.bend;
  for (double damping = 1e-6;; damping *= 10) {
    Cholesky factor(bend, free, 1e-14);
    damped = damping > 1e-6;
    if (factor.kept() == free || damping > 1e6) return factor;
    for (std::size_t j = 0; j < size; ++j) {
      const double own = std::abs(pass.bend[j * (size + 1)]);
      bend[j * (size + 1)] = own * (1 + damping) + 1e-300;
    }
  }
}

// The variables that are active, and not pressed against a bound.
std::vector<bool> free_variables(const Regression& here, const Pass& pass,
                                 const Bounds& extras) {
  std::vector<bool> free = here.active;
  const std::size_t first = free.size() - extras.low.size();
  for (std::size_t j = first; j < free.size(); ++j) {
    free[j] = pass.slope[j] > 0 ? here.at[j] < extras.high[j - first]
                                : here.at[j] > extras.low[j - first];
  }
  return free;
}

Point moved(const Regression& here, double share, const Bounds& extras) {
  Point at = here.at;
  const std::size_t first = at.size() - extras.low.size();
  for (std::size_t j = 0; j < at.size(); ++j) {
    at[j] += share * here.last_step[j];
    if (j >= first)
      at[j] = std::clamp(at[j], extras.low[j - first], extras.high[j - first]);
  }
  return at;
}

// How far a step moves a variable, or the eta of a typical row.
double reach(const Point& step, const Pass& pass, std::size_t coefficients) {
  double most = 0;
  for (std::size_t j = 0; j < step.size(); ++j) {
    const double spread = pass.bend[j * (step.size() + 1)] / pass.weight;
    const double scale = j < coefficients ? std::max(1.0, spread) : 1;
    most = std::max(most, std::abs(step[j]) * std::sqrt(scale));
  }
  return most;
}

Point inverse(const Cholesky& factor, Workers& workers) {
  const std::size_t size = factor.kept().size();
  Point matrix(size * size);
  workers.for_each(size, 64, [&](std::size_t j) {
    Point unit(size);
    unit[j] = 1;
    unit = factor.solve(std::move(unit));
    std::copy(unit.begin(), unit.end(), matrix.begin() + j * size);
  });
  return matrix;
}

}  // namespace

Regression regress(const Design& design, const Contrasts& contrasts,
                   RowModel& model, Regression start,
                   const RegressionPlan& plan, Workers& workers) {
  Regression here = std::move(start);
  const std::size_t coefficients = contrasts.columns.size();
  const Likelihood likelihood(design, contrasts, model, plan.extras.low.size(),
                              workers);
  Pass pass = likelihood(here.at);
  if (!std::isfinite(pass.value)) return here;
  if (plan.find_aliased)
    here.active = Cholesky(pass.bend, here.active, kLeastPivot).kept();
  // The last step is not checked, and leaves an error of about its square.
  const double last_reach = design.size() < 100000 ? 1e-7 : 5e-4;
  for (int steps = 1;; ++steps) {
    bool damped = false;
    const std::vector<bool> free = free_variables(here, pass, plan.extras);
    Cholesky factor(pass.bend, free, kLeastPivot);
    const std::vector<bool> moving =
        unspent_variables(pass, free, factor, coefficients);
    if (factor.kept() != moving) factor = factorise(pass, free, damped);
    here.last_step = factor.solve(pass.slope);
    here.log_likelihood = pass.value;
    const double gain = std::inner_product(pass.slope.begin(), pass.slope.end(),
                                           here.last_step.begin(), 0.0) /
                        2;
    here.converged =
        !damped && (gain < 1e-14 * pass.weight ||
                    reach(here.last_step, pass, coefficients) < last_reach);
    if (here.converged) {
      here.at = moved(here, 1, plan.extras);
      here.log_likelihood += gain;
      if (moving != free) factor = with_held(pass, free, moving);
      here.covariance = inverse(factor, workers);
    }
    if (here.converged || steps > plan.most_steps) return here;

    double share = 1;
    for (std::size_t j = coefficients; j < here.at.size(); ++j)
      share = std::min(share, 2 / std::abs(here.last_step[j]));
    const double floor = pass.value - 1e-12 * std::abs(pass.value);
    for (;; share /= 4) {
      if (share < 1e-12) return here;
      const Point next = moved(here, share, plan.extras);
      pass = likelihood(next);
      if (!(pass.value >= floor && pass.value < kInf)) continue;
      here.at = next;
      break;
    }
  }
}

}  // namespace nefrisk
