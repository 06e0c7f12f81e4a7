#' Lines that go wrong together
#'
#' Joins the totals of a portfolio's segments by a Gaussian copula, or by
#' Student's. Each line keeps its own law, and any model can be a line.
#'
#' @details
#' `correlation` is the copula's, which is that of the lines' normal or Student
#' scores. The totals' own correlation is lower, and much lower if they are
#' skewed. From Kendall's tau, use `sin(pi * tau / 2)`. From Spearman's rho, use
#' `2 * sin(pi * rho / 6)`, which is exact for the Gaussian copula and close for
#' Student's.
#'
#' Under the Gaussian copula, lines become independent far in the tail. With few
#' degrees of freedom they stay dependent there, even at a correlation of 0.
#'
#' The result is sampled, with a fixed seed of its own and a stated standard
#' error; see `vignette("methods", "nefrisk")`. [allocate()] and [rloss()] split
#' it into its lines. It can be a segment of a portfolio, be joined again, and
#' take a severity shock, a quota share or a stop loss.
#'
#' A copula says nothing of single claims. So apply an excess of loss,
#' [largest_claim()], [with_exposure()] or a frequency shock to each line, and
#' then join those.
#'
#' @param portfolio A model from [portfolio()], with up to 200 segments. An
#'   [event_model()] in it is one line.
#' @param correlation One number for all pairs; or a numeric matrix, which is
#'   matched to the segments by name if it has names. It may be singular. A data
#'   frame will do, also with the names in its first column.
#' @param df Number of at least 1: the degrees of freedom of Student's copula,
#'   or `Inf` for the Gaussian.
#' @return A model, with the portfolio as `model`, the matrix `correlation` and
#'   `df`.
#' @examples
#' line <- function(count, sdlog) {
#'   claim <- claim_dist("lognormal", meanlog = 2, sdlog = sdlog)
#'   loss_model(count_dist("poisson", count), claim)
#' }
#' lines <- portfolio(motor = line(200, 1), fire = line(20, 1.6))
#' value_at_risk(lines, 0.995)
#'
#' company <- with_copula(lines, 0.25, df = 4)
#' value_at_risk(company, 0.995)
#' @export
with_copula <- function(portfolio, correlation, df = Inf) {
  call <- environment()
  check_depth(model_segments(portfolio))
  size <- if (is_portfolio(portfolio)) length(portfolio$segments)
  if (is.null(size)) {
    abort_nefrisk(c(
      "{.arg portfolio} must come from {.fn portfolio}, not be
       {model_kind(portfolio)}.",
      i = "Give each line a name there. Apply any shock that they share, or any
           treaty on their sum, to the joined model."
    ))
  }
  if (size > 200L) {
    abort_nefrisk("A copula joins at most 200 lines, not {size}.")
  }
  fields <- list(
    model = exposed(portfolio, 1, call),
    correlation = check_correlation(correlation, names(portfolio$segments)),
    df = check_number(df, 1)
  )
  new_law(fields, c("nefrisk_joined", "nefrisk_model"))
}

# nolint start: object_name_linter. These are methods.

#' @export
check_part.nefrisk_joined <- function(x, arg, call) {
  check_seal(x, arg, call)
  lines <- model_parts(x[["model"]], paste0(arg, "$model"), call)
  if (!identical(names(lines), rownames(x$correlation))) {
    abort_edited("model", arg, call)
  }
}

#' @export
as_segment.nefrisk_joined <- function(model, split = FALSE) {
  new_node(
    lapply(model$model$segments, as_segment), split, "copula",
    correlation = model$correlation, df = model$df
  )
}

#' @export
part_labels.nefrisk_joined <- function(model) {
  stats::setNames(nm = names(model$model$segments))
}

#' @export
exposed.nefrisk_joined <- function(model, exposure, call) {
  if (exposure != 1) abort_joined("exposure to scale", "with_exposure", call)
  model
}

#' Refuse what needs the claims of joined lines
#'
#' @inheritParams abort_largest
#' @param treaty String: the name of one that needs them; or `NULL`.
#' @noRd
abort_joined <- function(lacks, verb, call, treaty = NULL) {
  abort_nefrisk(
    c(
      paste0(
        "A copula joins the totals of its lines, so it has no {lacks}",
        if (!is.null(treaty)) " for treaty {.val {treaty}}", "."
      ),
      i = "Apply {.fn {verb}} to each line, then {.fn with_copula}."
    ),
    call
  )
}

#' @export
model_kind.nefrisk_joined <- function(model) "joined lines"
# nolint end

#' @rdname model_methods
#' @export
format.nefrisk_joined <- function(x, ...) {
  heading <- paste(
    "Joined total of", nrow(x$correlation), "lines with mean",
    show_number(mean(x))
  )
  pairs <- x$correlation[lower.tri(x$correlation)]
  ends <- if (length(pairs) > 0L) unique(show_number(range(pairs))) else "1"
  c(
    heading,
    paste0(
      "  ", if (x$df < Inf) "Student" else "Gaussian", " copula: correlation",
      if (length(ends) > 1L) "s from", " ", paste(ends, collapse = " to "),
      if (x$df < Inf) paste(", df", show_number(x$df))
    ),
    member_lines(x$model$segments)
  )
}
