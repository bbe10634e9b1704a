name: New York
referenceBus: Marcy
reserves: new-york
interchange:
  nycaRampMw: 700
