# What a saved law, model or fit must go on answering.
saved_answers <- function(object) {
  if (inherits(object, "nefrisk_treaty")) {
    gross <- loss_model(count_dist("poisson", 3), claim_dist("gamma", 5, 80))
    return(unname(unlist(tidy(reinsure(gross, object))[2:7])))
  }
  found <- summary(object)
  if (inherits(object, "nefrisk_programme")) {
    columns <- c(found$treaties[2:7], found$moments, found$risk[-1])
    return(unname(unlist(columns)))
  }
  answers <- c(found$mean, found$sd, found$prob_zero, unlist(found$risk))
  if (inherits(object, "nefrisk_fit")) {
    again <- refit(object, object$data)
    answers <- c(answers, coef(object), vcov(object), AIC(object), coef(again))
  }
  if (is_rated(object)) {
    answers <- c(answers, predict(object, object$source$data))
  }
  unname(answers)
}
