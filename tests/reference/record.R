# Draws samples and records what R's diptest and nortest packages say of them.
# Run from this folder: Rscript record.R   (Debian: r-cran-diptest, r-cran-nortest)
library(diptest)
library(nortest)
set.seed(1)

shapes <- list(
  normal = rnorm,
  uniform = runif,
  skewed = rexp,
  heavy = function(n) rt(n, 3),
  mixture = function(n) rnorm(n) + 3.5 * rbinom(n, 1, 0.5),
  rounded = function(n) round(rnorm(n, 170, 8))
)
rows <- list()
for (shape in names(shapes)) for (n in c(9, 23, 100, 437)) {
  x <- signif(shapes[[shape]](n), 7)
  dip <- suppressMessages(suppressWarnings(dip.test(x)))
  fit <- dip(x, full.result = TRUE)
  ad <- ad.test(x)
  lilliefors <- lillie.test(x)
  ks <- suppressWarnings(ks.test(as.vector(scale(x)), "pnorm", exact = TRUE))
  rows[[length(rows) + 1]] <- data.frame(
    name = paste0(shape, n),
    dip = dip$statistic, dip_pvalue = dip$p.value, modal_low = fit$xl, modal_high = fit$xu,
    ad = ad$statistic, ad_pvalue = ad$p.value,
    ks = lilliefors$statistic, lilliefors_pvalue = lilliefors$p.value, ks_pvalue = ks$p.value,
    sample = paste(x, collapse = " ")
  )
}
write.csv(do.call(rbind, rows), "r_values.csv", row.names = FALSE)
