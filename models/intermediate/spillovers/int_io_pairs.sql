-- Merlevede and Theodorakopoulos (2021), section 2. The weights span every domestic industry, the industry's own trade
-- with itself included. That term is then left out of the sums, and the other weights are not scaled up.
select
    flows.*,
    {{ share('flows.domestic', 'seller.sold_at_home') }} as sales_weight, -- theta
    {{ share('flows.domestic', 'buyer.bought_at_home') }} as purchase_weight, -- zeta
    {{ share('flows.imported', 'flows.imported + flows.domestic') }} as import_intensity, -- Phi
    {{ share('flows.exported', 'flows.exported + flows.domestic') }} as export_intensity, -- Psi
    seller.im as seller_im,
    seller.ex as seller_ex,
    buyer.im as buyer_im,
    buyer.ex as buyer_ex
from {{ ref('int_io_flows') }} as flows
inner join {{ ref('int_io_industries') }} as seller
    on flows.country = seller.country and flows.year = seller.year and flows.from_industry = seller.industry
inner join {{ ref('int_io_industries') }} as buyer
    on flows.country = buyer.country and flows.year = buyer.year and flows.to_industry = buyer.industry
