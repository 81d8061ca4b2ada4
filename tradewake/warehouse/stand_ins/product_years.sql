-- Earlier releases took every year for whole.
select distinct year, 12 as months, true as records_exports from product_portfolios
