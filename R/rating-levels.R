#' Refuse rating factors that are missing, or not finite
#'
#' @param frame A model frame of factors and doubles.
#' @param rows Numeric vector: the rows that will be used.
#' @param call Environment that errors are reported against.
#' @noRd
check_variables <- function(frame, rows, call) {
  for (name in names(frame)) {
    x <- frame[[name]]
    known <- if (is.factor(x)) sum(tabulate(x, nlevels(x))) == length(x)
    if (known %||% is.finite(sum(x))) next
    bad <- if (is.factor(x)) is.na(x) else !is.finite(rowSums(as.matrix(x)))
    abort_rows(
      rows[bad[rows]],
      paste0("a missing or infinite value in `", escaped(name), "`"),
      "Fill those in, give them a level of their own, or remove those rows.",
      call
    )
  }
}

#' @describeIn check_variables The string `text`, safe to put in a message.
#' @noRd
escaped <- function(text) gsub("([{}])", "\\1\\1", text)

#' The levels of a factor that a fit can estimate
#'
#' A level that no fitted row has is dropped, as in [glm()]. If other rows have
#' it, as when it has no claim to show their size, it is priced as the commonest
#' level.
#'
#' @param x A factor.
#' @param name,arg Strings: its name, and that of its formula.
#' @param rows List from `check_rows()`.
#' @inheritParams check_variables
#' @return A list of the levels that are `kept`, those that are `unseen`, and
#'   the position of the `commonest` among the first.
#' @noRd
fitted_levels <- function(x, name, rows, arg, call) {
  size <- nlevels(x)
  present <- tabulate(x, size)
  fitted <- present
  if (length(rows$row) < length(x)) {
    fitted <- tabulate(.subset(x, rows$row), size)
  }
  kept <- levels(x)[fitted > 0L]
  if (sum(present > 0L) < 2L) {
    abort_nefrisk(
      c(
        "{.field {name}} has only the level {.val {kept}} in the rows that
         {.arg {arg}} is fitted to.",
        i = "Leave it out of the formula."
      ),
      call
    )
  }
  warn_twin_levels(levels(x)[present > 0L], name)
  unseen <- levels(x)[fitted == 0L & present > 0L]
  commonest <- which.max(fitted[fitted > 0L])
  if (length(unseen) > 0L) {
    warn_nefrisk(c(
      "{.field {name}} has no claim to fit {.arg {arg}} to at
       {cli::qty(length(unseen))}level{?s} {.val {unseen}}.",
      i = "Such rows are priced as level {.val {kept[[commonest]]}}, the
           commonest. Join them to a like level."
    ))
  }
  list(kept = kept, unseen = unseen, commonest = commonest)
}

#' @describeIn fitted_levels Warn of those in the character vector `levels` that
#'   are probably one.
#' @noRd
warn_twin_levels <- function(levels, name) {
  levels <- levels[validEnc(levels)]
  plain <- tolower(gsub("[[:space:]\u00a0]+", "", levels))
  twins <- levels[plain %in% plain[duplicated(plain)]]
  if (length(twins) > 0L) {
    warn_nefrisk(c(
      "{.field {name}} has levels that differ only by letter case or spaces:
       {first_few(encodeString(twins, quote = '\"'))}.",
      i = "Each is fitted apart. If they are the same, make them so."
    ))
  }
}

#' @describeIn fitted_levels Its own contrasts on the character vector of `kept`
#'   levels; or `NULL`, for the default ones.
#' @noRd
kept_contrasts <- function(x, kept, name, arg) {
  own <- attr(x, "contrasts")
  if (is.null(own) || is.character(own) || identical(kept, levels(x))) {
    return(own)
  }
  # A few scores, such as a trend, mean the same without a level.
  own <- as.matrix(own)[match(kept, levels(x)), , drop = FALSE]
  if (qr(cbind(1, own))$rank > ncol(own)) {
    return(own)
  }
  warn_nefrisk(c(
    "The contrasts of {.field {name}} are dropped from {.arg {arg}}, which has
     no row to fit at {.val {setdiff(levels(x), kept)}}.",
    x = "Its coefficients are those of the default contrasts.",
    i = "Use {.fn droplevels} or join levels, and then set the contrasts; or
         give them by name, such as {.val contr.sum}."
  ))
  NULL
}

#' @describeIn fitted_levels The position of each row among the kept `levels`,
#'   from that list.
#' @noRd
level_codes <- function(x, levels) {
  if (identical(base::levels(x), levels$kept)) {
    return(x)
  }
  match(base::levels(x), levels$kept, levels$commonest)[x]
}

#' @describeIn fitted_levels Refuse a level that is not among those.
#' @noRd
check_new_levels <- function(x, levels, name, call) {
  present <- base::levels(x)[tabulate(x, nlevels(x)) > 0L]
  new <- setdiff(present, c(levels$kept, levels$unseen))
  if (length(new) > 0L) {
    abort_nefrisk(
      c(
        "{.field {name}} has {cli::qty(length(new))}{?a level/levels} in
         {.arg newdata} that the fit never saw:
         {first_few(encodeString(new, quote = '\"'))}.",
        i = "Its levels are {.val {levels$kept}}."
      ),
      call
    )
  }
}

#' The names of a block's cells, such as "F:north"
#'
#' @param block An element of the design's `blocks`.
#' @param design List from `new_design()`.
#' @noRd
cell_names <- function(block, design) {
  levels <- lapply(design$levels[block$factors], `[[`, "kept")
  do.call(paste, c(unname(expand.grid(levels)), sep = ":"))
}

#' Warn of the levels, and the cells of interactions, that have no claims
#'
#' A frequency there runs to 0. A severity has dropped such levels already, but
#' not such cells.
#'
#' @param rows List from `check_rows()`: those that the design prices.
#' @inheritParams cell_names
#' @noRd
warn_claimless_levels <- function(design, rows) {
  frequency <- design$arg != "severity"
  claimed <- if (frequency) rows else claim_rows(rows)
  claimed <- claimed$row[claimed$n > 0]
  for (name in names(design$blocks)) {
    block <- design$blocks[[name]]
    if (length(block$factors) == 0L) next
    size <- prod(block$sizes[block$factors])
    empty <- which(tabulate(.subset(block$cells, claimed), size) == 0L)
    if (length(empty) > 0L) {
      empty <- intersect(empty, .subset(block$cells, rows$row))
    }
    if (length(empty) > 0L) {
      warn_nefrisk(c(
        "{.field {name}} has no claims at {cli::qty(length(empty))}level{?s}
         {.val {cell_names(block, design)[empty]}}.",
        claimless_advice(frequency, 1L %in% empty)
      ))
    }
  }
}

#' @describeIn warn_claimless_levels The rest of that warning. The logicals say
#'   whether it is of the `frequency`, and of the `first` level.
#' @noRd
claimless_advice <- function(frequency, first) {
  if (!frequency) {
    return(c(
      i = "Nothing shows the size of a claim there, so its {.arg severity} is
           arbitrary. Join such a level to a like one."
    ))
  }
  c(
    i = "The fitted frequency there is 0, which no tariff should use. Join such
         a level to a like one.",
    i = if (first) {
      "Predictions for the other levels hold, but coefficients against the first
       level do not. {.fn relevel} gives another base."
    }
  )
}
