"""The deployments: the inbox on a schedule, and what users start from a form."""

from dataclasses import dataclass, field
from typing import Any

from prefect import Flow

from deployments.plan import Plan
from flows.orchestration.campaign import campaign
from flows.orchestration.closing import closing
from flows.orchestration.forecast import forecast
from flows.orchestration.inbox import inbox
from flows.orchestration.outlook import outlook


@dataclass(frozen=True)
class Deployment:
    """`options` are those of Prefect's `Flow.to_deployment`."""

    flow: Flow[..., Any]
    name: str
    options: dict[str, Any] = field(default_factory=dict)


def deployments(plan: Plan) -> list[Deployment]:
    language = {"language": plan.language}
    limit = {"ratio_limit": plan.ratio_limit, **language}
    watched = {"folder": str(plan.inbox), "period": plan.period, "settle": plan.settle, **limit}
    return [
        Deployment(inbox, "scheduled", {"parameters": watched, **plan.timing()}),
        Deployment(closing, "ad-hoc", {"parameters": limit}),
        *(Deployment(each, "ad-hoc", {"parameters": language}) for each in (campaign, forecast, outlook)),
    ]
