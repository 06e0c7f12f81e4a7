# The methods in which a splice differs from another claim fit.

# nolint start: object_name_linter. These are methods.
#' @export
refit.nefrisk_splice_fit <- function(fit, rows, call = NULL) {
  estimate_splice(fit$form, rows, if (!fit$chosen_at) fit$at, call)
}

#' @export
likelihood_of.nefrisk_splice_fit <- function(fit) {
  fit <- above_least(fit)
  rows <- claim_rows(fit$data)
  beyond <- tail_rows(rows, fit$at)
  of_tail <- remembering(function(parameters) {
    claim_likelihood(core_claim(fit$tail, parameters), beyond)
  })
  of_body <- remembering(body_likelihood(fit, rows))
  own <- in_body(fit)
  function(parameters) of_tail(parameters[!own]) + of_body(parameters[own])
}

#' @export
fit_at.nefrisk_splice_fit <- function(fit, parameters) {
  again <- moved_fit(fit, splice_at(above_least(fit), parameters), parameters)
  again[splice_fields] <- fit[splice_fields]
  as_recorded(with_ground_up(again))
}
# nolint end

#' A fit's splice at other parameters
#'
#' @param fit A splice fit from `above_least()`.
#' @param parameters Numeric vector, named as its coefficients.
#' @noRd
splice_at <- function(fit, parameters) {
  own <- startsWith(names(parameters), "body_")
  body <- fit$ground_up$body
  if (any(own)) {
    body <- moved_claim(
      body,
      stats::setNames(parameters[own], substring(names(parameters)[own], 6L))
    )
  }
  tail <- moved_claim(
    fit$tail, parameters[!own & names(parameters) != "weight"]
  )
  splice_above(body, tail, fit$at, parameters[["weight"]], claim_rows(fit$data))
}

#' @describeIn splice_at Which coefficients of any fit are those of a splice's
#'   body, or its weight? They are independent of the tail's.
#' @noRd
in_body <- function(fit) grepl("^(weight$|body_)", names(coef(fit)))

#' @describeIn splice_at Is any fit a splice whose body is its claims?
#' @noRd
has_empirical_body <- function(fit) {
  startsWith(fit[["form"]] %||% "", "empirical")
}

#' @describeIn splice_at The log likelihood of the list `rows`, censored at the
#'   splice point, as a function of those coefficients.
#' @noRd
body_likelihood <- function(fit, rows) {
  if (fit$body$family == "empirical") {
    # The weight has the likelihood of a binomial share with the same variance.
    shares <- c(fit$weight, 1 - fit$weight)
    counts <- shares * prod(shares) / vcov(fit)["weight", "weight"]
    return(function(weight) sum(counts * log(c(weight, 1 - weight) / shares)))
  }
  least <- least_threshold(rows)
  rows <- body_rows(rows, fit$at)
  function(parameters) {
    names(parameters) <- sub("^body_", "", names(parameters))
    body <- core_claim(fit$ground_up$body, parameters[-1L])
    if (least > 0) {
      body <- list(family = "above", claim = body, threshold = least)
    }
    claim_likelihood(list(
      family = "splice", body = body, tail = fit$tail, at = fit$at,
      weight = parameters[["weight"]]
    ), rows)
  }
}

#' A function that does not work again for the argument that it had last
#'
#' @param f Function of one argument.
#' @noRd
remembering <- function(f) {
  last <- value <- NULL
  function(x) {
    if (!identical(x, last)) {
      value <<- f(x)
      last <<- x
    }
    value
  }
}
