"""What tests of supplier audits share."""

from datetime import timedelta

from inspect_svc.features.plant.queries import today


def day(desk, ahead=0):
    return str(desk.plant.see(today) + timedelta(ahead))


def audit_fields(desk, **keys):
    return {"on": day(desk), "auditor": "Pat", "scope": "Molds."} | keys


def finding_fields(desk, **keys):
    return {"text": "Worn pin.", "action": "Replace it.", "owner": "Toolroom", "due": day(desk, 30)} | keys


def new_audit(desk, supplier=None, **keys):
    return desk.post(f"/suppliers/{supplier or desk.plant.supplier}/audits", **audit_fields(desk, **keys))[
        "id"
    ]


def new_finding(desk, audit, **keys):
    return desk.post(f"/audits/{audit}/findings", **finding_fields(desk, **keys))["id"]
