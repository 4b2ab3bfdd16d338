# For conda users. The versions come from requirements.txt, so that there is one list of pins.
name: l1lib
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.txt
      - jupyterlab
      - jupytext
      - papermill
      - numpy
      - scipy
      - matplotlib
      - pandas
      - nbval
      - dvc
      - --editable .[paper,futures,notebooks,parquet,cluster,site,dev]
