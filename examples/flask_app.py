"""A time clock that keeps templates in its own database: `flask --app flask_app run`.

It has no sign-in of its own. Put yours in front of it, above all in front of enrolment.
"""

import sqlite3
from contextlib import closing
from typing import Any

from flask import Flask, request

import ridgematch as rm

SCHEMA = """
CREATE TABLE IF NOT EXISTS fingers (employee TEXT NOT NULL, template BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS arrivals (employee TEXT NOT NULL, time TEXT DEFAULT CURRENT_TIMESTAMP);
"""
Answer = tuple[dict[str, Any], int]


def create_app(database: str = "time-clock.db") -> Flask:
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = 16_000_000

    def sql(statement: str, *values: object) -> list[Any]:
        with closing(sqlite3.connect(database)) as connection, connection:
            return connection.execute(statement, values).fetchall()

    for statement in SCHEMA.strip().splitlines():
        sql(statement)

    @app.post("/employees/<employee>/fingers")
    def enrol(employee: str) -> Answer:
        # Bytes, and never a string from the request, which would be taken as a path.
        found = rm.inspect(request.files["print"].read())
        if found.quality < 20:
            return {"error": "the print is too poor", "advice": found.warnings}, 422
        sql("INSERT INTO fingers VALUES (?, ?)", employee, rm.dump_template(found.template))
        return {"quality": found.quality}, 201

    @app.post("/employees/<employee>/arrivals")
    def arrive(employee: str) -> Answer:
        rows = sql("SELECT template FROM fingers WHERE employee = ?", employee)
        # A gallery allows for the chance that each further template gives an impostor.
        with rm.Gallery(":memory:") as own:
            own.add_all((employee, template) for (template,) in rows)
            result = own.verify(employee, request.files["print"].read())
        if result:
            sql("INSERT INTO arrivals (employee) VALUES (?)", employee)
        # The score stays here, as it would help somebody who is tuning a forgery.
        return {"match": result.is_match}, 201 if result else 403

    @app.errorhandler(rm.RidgematchError)
    def refuse(error: rm.RidgematchError) -> Answer:
        return {"error": str(error), "code": error.code}, 404 if error.code == "unknown_id" else 422

    return app
