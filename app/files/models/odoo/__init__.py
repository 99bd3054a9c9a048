"""The exports of Odoo."""
