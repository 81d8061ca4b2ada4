# Writes made_with_r.json from made_up_panel.csv. Run it in this folder: Rscript made_with_r.R
suppressMessages({library(fixest); library(plm); library(jsonlite)})
setFixest_notes(FALSE)
data <- read.csv("made_up_panel.csv")

# Firms are nested in regions, so that fixed effects, trends and clusters nest in every way.
effects <- c("0", "firm", "firm + year", "firm + region + year", "sector + region[year]", "firm + region[year]",
             "firm[year] + sector")
errors <- c("iid", "hetero", "firm", "region", "year", "firm + year", "region + sector")
regressions <- list()
for (absorbed in effects) for (error in errors) for (is_iv in c(FALSE, TRUE)) {
  formula <- if (is_iv) paste("y ~ c |", absorbed, "| x + x2 ~ z + z2 + z3") else paste("y ~ x + c |", absorbed)
  fit <- feols(as.formula(sub("\\| 0", "", formula)), data, weights = if (is_iv) ~w, fixef.tol = 1e-11, fixef.iter = 1e5)
  kind <- if (error %in% c("iid", "hetero")) error else as.formula(paste("~", error))
  cov <- suppressWarnings(vcov(fit, vcov = kind, vcov_fix = FALSE, attr = TRUE))
  terms <- sub("\\(Intercept\\)", "constant", sub("fit_", "", names(coef(fit))))
  regressions[[length(regressions) + 1]] <- list(
    effects = absorbed, errors = error, is_iv = is_iv, nobs = nobs(fit), df = attr(cov, "df.t"),
    k = attr(cov, "df.K"), terms = terms,
    params = unname(coef(fit)), variances = unname(diag(cov)),
    wu_hausman = if (is_iv && error == "iid") fitstat(fit, "wh")$wh[c("stat", "df2")] else NA
  )
}

panel <- pdata.frame(data, c("firm", "year"))
dynamic <- lapply(c("onestep", "twosteps"), function(steps) {
  fit <- pgmm(n ~ lag(n, 1) + c | lag(n, 2:4), panel, effect = "twoways", model = steps)
  list(params = unname(coef(fit)[1:2]), std_errors = unname(sqrt(diag(vcovHC(fit)))[1:2]))
})

lines <- function(items) paste(sapply(items, toJSON, auto_unbox = TRUE, digits = I(12)), collapse = ",\n")
writeLines(sprintf(
  '{"fixest": "%s", "plm": "%s",\n"regressions": [\n%s\n],\n"dynamic_panels": [\n%s\n]}',
  packageVersion("fixest"), packageVersion("plm"), lines(regressions), lines(dynamic)
), "made_with_r.json")
