name: dtbc-course
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=1.26
  - scipy>=1.11.1
  - matplotlib>=3.8
  - sympy>=1.12
  - tqdm>=4.66
  - jupyterlab>=4.7
  - ipywidgets>=8.1
  - ipykernel>=6.29
  - jupyter_client>=8.6
  - nbformat>=5.9
  - pip
  - pip:
      - -e .
