# Five key points from King's model, for any module of pvlib's Sandia table.
_target_: pvbench.experiments.bastidas2017.data.sandia
name: sandia
module: BP_Solar_BP585__2002__E__
irradiance: 1000.0 # W/m²
temperature: 25.0 # of the cells, °C
