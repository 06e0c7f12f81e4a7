#' Models of total claims
#'
#' `loss_model()` is the total \eqn{S = Y_1 + \dots + Y_N} of a random number of
#' independent claims. `with_exposure()` is the total of several independent
#' units of a model, and `portfolio()` that of several independent models.
#'
#' @details
#' Exposure multiplies both the mean and the size of the count, which is exact,
#' for a fraction of a unit too. The exceptions cannot be divided: a binomial
#' count must end with whole trials, a fixed count with whole claims, and a
#' zero-modified count with whole units. Annual terms of a treaty, and a largest
#' claim, take no exposure: apply it to the gross model.
#'
#' Independent units diversify almost everything away. That leaves out what a
#' real book shares, such as weather and inflation, so its capital is far too
#' low; [with_shock()] adds those.
#'
#' Models are plain lists that survive [saveRDS()], and later versions of the
#' package open them. Their fields depend on each other, so a model that has
#' been edited by hand is refused.
#'
#' @param count A count law from [count_dist()] or [fit_count()].
#' @param claim A claim law from [claim_dist()], [claim_layer()] or
#'   [fit_claim()].
#' @param model A loss model, portfolio, fit or count law.
#' @param exposure Number above 0: how many units.
#' @param ... Up to 1,000 named models, or one list of them. A portfolio among
#'   them brings its own segments, and an [event_model()] its lines.
#' @return A list of class `nefrisk_model`: with `count` and `claim`, or for a
#'   portfolio with `segments`. `with_exposure()` of a count is a count.
#' @seealso [with_shock()], [with_copula()], [reinsure()], [tail_prob()],
#'   [value_at_risk()], [ploss()],
#'   [summary.nefrisk_model()] and [autoplot.nefrisk_model()].
#' @examples
#' motor <- loss_model(
#'   count_dist("abel", mean = 70, variance = 50000),
#'   claim_dist("invgauss", mean = 5, variance = 80)
#' )
#' home <- loss_model(count_dist("poisson", 2), claim_dist("gamma", 3, 20))
#' book <- portfolio(motor = motor, home = with_exposure(home, 100))
#' book
#' value_at_risk(book, 0.995)
#' @export
loss_model <- function(count, claim) {
  check_count(count)
  check_claim(claim)
  new_model(list(count = count, claim = claim), "nefrisk_loss")
}

#' @rdname loss_model
#' @export
with_exposure <- function(model, exposure) {
  call <- environment()
  exposure <- check_positive(exposure)
  if (!missing(model) && inherits(model, "nefrisk_count")) {
    check_count(model)
    return(expose_count(model, exposure, call))
  }
  model_parts(model)
  exposed(model, exposure, call)
}

#' @rdname loss_model
#' @export
portfolio <- function(...) {
  call <- environment()
  models <- named_arguments(list(...), "segment")
  segments <- do.call(c, Map(function(model, name) {
    model_parts(model, name, call)
  }, models, names(models)))
  if (length(segments) == 0L || length(segments) > 1000L) {
    abort_nefrisk(c(
      "A portfolio must have from 1 to 1,000 segments, not {length(segments)}.",
      i = "{.fn with_exposure} makes one segment of many that are alike."
    ))
  }
  check_distinct(names(segments), "segment")
  whole <- new_portfolio(segments)
  check_distinct(part_labels(whole), "segment")
  whole
}

#' Make a portfolio
#'
#' @param segments Named list of checked models, none of them a portfolio.
#' @noRd
new_portfolio <- function(segments) {
  new_model(list(segments = segments), "nefrisk_portfolio")
}

#' @describeIn new_portfolio Is a `model` one?
#' @noRd
is_portfolio <- function(model) inherits(model, "nefrisk_portfolio")

# nolint start: object_name_linter. These are methods.

#' @export
check_part.nefrisk_portfolio <- function(x, arg, call) model_parts(x, arg, call)

#' @export
as_segment.nefrisk_portfolio <- function(model, split = FALSE) {
  segments <- model$segments
  # Most long portfolios have only segments that the core takes as they are.
  nodes <- !vapply(segments, inherits, NA, "nefrisk_loss")
  segments[nodes] <- lapply(segments[nodes], function(segment) {
    as_segment(segment, split && brings_parts(segment))
  })
  new_node(segments, split)
}

#' @export
part_labels.nefrisk_portfolio <- function(model) {
  labels <- as.list(names(model$segments))
  for (j in which(vapply(model$segments, brings_parts, NA))) {
    labels[[j]] <- paste0(labels[[j]], ".", part_labels(model$segments[[j]]))
  }
  stats::setNames(unlist(labels), rep(names(model$segments), lengths(labels)))
}

#' @export
brings_parts.nefrisk_portfolio <- function(model) TRUE

#' @export
exposed.nefrisk_portfolio <- function(model, exposure, call) {
  new_portfolio(lapply(model$segments, exposed, exposure, call))
}

#' @export
model_kind.nefrisk_portfolio <- function(model) "portfolio"
# nolint end

#' Make a model from checked fields
#'
#' @param fields Named list.
#' @param class String.
#' @noRd
new_model <- function(fields, class) {
  structure(
    c(fields, list(format_version = format_version)),
    class = c(class, "nefrisk_model")
  )
}

#' @rdname model_methods
#' @export
mean.nefrisk_count <- function(x, ...) {
  check_count(x)
  x$mean
}

#' @rdname model_methods
#' @export
mean.nefrisk_claim <- function(x, ...) {
  check_claim(x)
  x$mean
}

#' @rdname model_methods
#' @export
mean.nefrisk_model <- function(x, ...) {
  sum(segment_means(model_segments(x)))
}

#' The expected total of each segment
#'
#' @param segments List from `model_segments()`.
#' @noRd
segment_means <- function(segments) {
  vapply(segments, function(s) {
    if (!is.null(s[["count"]])) {
      s$count$mean * s$claim$mean
    } else if (is_cover_node(s) || shock_moves_mean(s)) {
      covered_mean(s)
    } else if (is_node(s, "mixture") && any_node(s, is_cover_node)) {
      covered_mean(s)
    } else {
      sum((s[["weights"]] %||% 1) * segment_means(s$segments))
    }
  }, 0)
}

#' The mean of a reinsured total or a largest claim
#'
#' @param segment List: one element of `model_segments()`.
#' @noRd
covered_mean <- function(segment) {
  answer <- core(core_log_layers(list(segment), 0, Inf, core_settings()))
  exp(checked_values(answer, 0, TRUE))
}
