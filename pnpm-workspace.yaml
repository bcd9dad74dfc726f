packages:
  - packages/*
  - tools/*
  - examples/*
onlyBuiltDependencies:
  - esbuild
# Their binaries come as npm packages; their install scripts could fetch Node's headers.
ignoredBuiltDependencies:
  - lmdb
  - msgpackr-extract
loglevel: info
