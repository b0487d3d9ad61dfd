FROM python:3.12-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY app app
COPY solver solver
RUN python -m venv /opt/freshshelf \
    && /opt/freshshelf/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.12-slim
# "portable" compiles for any x86 with AVX2, so the cache holds on other hosts and keeps its vectors.
ENV PATH=/opt/freshshelf/bin:$PATH \
    FRESHSHELF_KERNELS=portable \
    NUMBA_CACHE_DIR=/var/cache/freshshelf \
    XDG_DATA_HOME=/var/lib
RUN useradd --uid 10001 --create-home freshshelf \
    && install -d -o freshshelf /var/cache/freshshelf /var/lib/freshshelf
COPY --from=build /opt/freshshelf /opt/freshshelf
USER 10001
WORKDIR /home/freshshelf
RUN freshshelf compile
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health')"]
ENTRYPOINT ["freshshelf"]
CMD ["serve", "--host", "0.0.0.0"]
