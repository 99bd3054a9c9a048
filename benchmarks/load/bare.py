"""The yardstick: one FastAPI route that does nothing, on the listening socket given as standard input."""

import socket

import uvicorn
from fastapi import FastAPI

app = FastAPI()


@app.get("/")
def nothing() -> dict[str, str]:
    return {"state": "running"}


if __name__ == "__main__":
    uvicorn.Server(uvicorn.Config(app, log_level="warning")).run([socket.socket(fileno=0)])
