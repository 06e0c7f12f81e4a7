#' Reinsure a model
#'
#' Applies treaties to a model. What they pay and what they leave are models
#' too, so every risk measure and plot works on them, and each can be a segment
#' of a [portfolio()].
#'
#' @details
#' The treaties of one call see the same claims, so together they must not cede
#' more than a claim. A second call on `$net` sees what the first left. A treaty
#' sees each claim after the model's severity shocks.
#'
#' `$net` is claims alone. `$net_cost` is the whole year: those claims, plus the
#' deposits and the reinstatement premiums, less commission. At fair premiums
#' its mean is the gross mean.
#'
#' Each model keeps the segments of the gross, for [allocate()] and [rloss()]. A
#' treaty's recoveries and reinstatement premiums are shared by each segment's
#' loss to its layer in that year, and its deposit by the means of those losses.
#' Inside another portfolio, a model with annual terms or premiums counts as one
#' segment.
#'
#' @section Accuracy:
#' Means, premiums and each treaty's own distribution have six digits. So has
#' the net, if no treaty has terms both on each claim and on the year; under a
#' severity shock both have five. With one such treaty the net has four. What is
#' left is simulated: the net of a tower with limited reinstatements, and a
#' franchise or a partial cover under a severity shock.
#' A message of class `nefrisk_simulated` says how well, once for each model.
#' The seed is fixed, and your own random numbers are left alone. See
#' `vignette("methods", "nefrisk")`.
#'
#' @param model A model.
#' @param ... Up to 100 named treaties from [treaty()], or one list of them.
#' @return A programme: a list of class `nefrisk_programme`, with the models
#'   `gross`, `net`, `ceded` and `net_cost`. Its `treaties` is a named list with
#'   the model of what each pays, and its `terms` holds the treaties as they
#'   were given.
#' @seealso [programme_methods] for prices, capital and a plot;
#'   [simulate.nefrisk_programme()] and [burning_cost()] for single years;
#'   `vignette("layers", "nefrisk")`.
#' @examples
#' gross <- loss_model(
#'   count_dist("poisson", 5), claim_dist("pareto", shape = 2.5, scale = 30)
#' )
#' cover <- reinsure(gross, low = treaty(50, 50), high = treaty(100, 400))
#' cover
#' value_at_risk(cover$net, 0.995)
#'
#' # A stop loss on what those leave
#' reinsure(cover$net, treaty(annual_retention = 250, annual_limit = 100))
#' @export
reinsure <- function(model, ...) {
  call <- environment()
  check_depth(model_segments(model))
  treaties <- lapply(seq_len(...length()), function(i) {
    with_treaty_name(...elt(i), ...names()[i], call)
  })
  treaties <- named_arguments(stats::setNames(treaties, ...names()), "treaty")
  if (length(treaties) == 0L || length(treaties) > 100L) {
    abort_nefrisk(c(
      "A programme must have from 1 to 100 treaties, not {length(treaties)}.",
      i = "For example, {.code reinsure(model, xl = treaty(20, 80))}."
    ))
  }
  check_distinct(names(treaties), "treaty")
  check_treaties(treaties, model, call)
  bare <- exposed(model, 1, call)
  own <- function(name) covered(bare, treaties[name], FALSE)
  fields <- list(
    gross = model, net = covered(bare, treaties, TRUE),
    ceded = covered(bare, treaties, FALSE),
    treaties = sapply(names(treaties), own, simplify = FALSE), terms = treaties,
    net_cost = covered(bare, treaties, TRUE, TRUE)
  )
  new_law(fields, "nefrisk_programme")
}

# A programme of format 2 has no net cost, so that is made when it is asked for.
#' @export
`$.nefrisk_programme` <- function(x, name) {
  if (name == "net_cost") x[[name]] else NextMethod()
}

#' @export
`[[.nefrisk_programme` <- function(x, i, ...) {
  if (!identical(i, "net_cost") || i %in% names(x)) {
    return(NextMethod())
  }
  covered(with_exposure(x$gross, 1), x$terms, TRUE, TRUE)
}

#' Evaluate an argument, so that an error in its terms names the treaty
#'
#' @param code Expression.
#' @param name String, which may be empty or missing, or `NULL`.
#' @param call Environment that the error is reported against.
#' @noRd
with_treaty_name <- function(code, name, call) {
  withCallingHandlers(code, nefrisk_error = function(error) {
    if (isTRUE(nzchar(name, keepNA = TRUE))) {
      abort_nefrisk("Treaty {.val {name}} is not valid.", call, parent = error)
    }
  })
}

#' Check that an argument is a sound programme
#'
#' @inheritParams check_object
#' @noRd
check_programme <- function(x, arg = caller_arg(x), call = caller_env()) {
  wanted <- "a programme from {.fn reinsure}"
  check_object(x, "nefrisk_programme", wanted, arg, call)
  check_seal(x, arg, call)
}

#' @describeIn check_programme Refuse one in place of a model.
#' @noRd
abort_programme <- function(arg, call = caller_env()) {
  abort_nefrisk(
    c(
      "{.arg {arg}} is a programme, which holds several models.",
      i = "Choose its {.code $net}, {.code $net_cost}, {.code $ceded} or
           {.code $gross}."
    ),
    call
  )
}

#' @export
mean.nefrisk_programme <- function(x, ...) abort_programme("x")

#' @export
quantile.nefrisk_programme <- function(x, ...) abort_programme("x")
