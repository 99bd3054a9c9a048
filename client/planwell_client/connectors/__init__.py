"""Connectors, which plan an ERP's production with Planwell and write the result back as draft orders.

The modules here know no ERP. A connector is a package beside them that implements `cycle.Erp`. Only the connectors'
commands are a public interface.
"""
