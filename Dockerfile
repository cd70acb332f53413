FROM python:3.11-slim

# Kernels are compiled for the processor that builds the image. On another kind, a worker
# compiles them again into this folder when it starts.
ENV NUMBA_CACHE_DIR=/home/fairroute/kernels \
    PYTHONUNBUFFERED=1 \
    PIP_NO_CACHE_DIR=1

RUN useradd --create-home --uid 10001 fairroute

WORKDIR /src
COPY requirements.txt ./
RUN pip install --requirement requirements.txt
COPY pyproject.toml README.md ./
COPY solver solver
COPY fairroute fairroute
COPY templates templates
COPY static static
RUN pip install --no-deps .

USER 10001
WORKDIR /home/fairroute
RUN fairroute compile

EXPOSE 8000
CMD ["fairroute", "serve", "--host", "0.0.0.0", "--port", "8000"]
