packages:
  - packages/*
  - tools/*
  - examples/*
onlyBuiltDependencies:
  - esbuild
loglevel: info
