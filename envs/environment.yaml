# Conda supplies the interpreter and pip the same pins as requirements.txt.
name: vortex-spectra
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - numpy==2.4.6
      - pandas==3.1.2
      - psutil==7.2.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pyyaml==6.0.5
      - scipy==1.17.1
      - snakemake==9.27.1
      - snakemake-executor-plugin-cluster-generic==1.0.9
      - snakemake-executor-plugin-slurm==2.8.0
      - tqdm==4.70.2
