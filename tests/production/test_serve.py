"""`bilan serve`, with a real browser and a real schedule. The tests share one server, which the last of them stops."""

import datetime
import json
import re
import shutil
import signal
import time
from types import SimpleNamespace

import httpx
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from bilan.store import database
from bilan.store.home import Home
from bilan.store.runs import all_runs
from tests.production.processes import PATIENCE, ROOT, bilan, wait_until_gone

pytestmark = pytest.mark.slow
ENTITY = "*O'Neil* <b>Vie</b>"


class Patient(httpx.HTTPTransport):
    """The server answers 503 while SQLite is busy, and Prefect's own clients then ask again."""

    def handle_request(self, request):
        for _ in range(20):
            if (response := super().handle_request(request)).status_code != 503:
                break
            response.read()
            time.sleep(0.2)
        return response


def serving(home, *options, **environment):
    return bilan("serve", "--port", 0, "--home", home.path, "--settle", 0, *options, **environment)


def address(process):
    return process.wait_for(lambda: re.search(r"http://127\.0\.0\.1:\d+", process.out))[0]


@pytest.fixture(scope="module")
def served(reference, tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("served") / "home")
    shutil.copytree(reference.home.cache, home.cache)
    with serving(home, "--schedule", "1d", "--ratio-limit", 9) as process:
        url = address(process)
        with httpx.Client(base_url=f"{url}/api", transport=Patient(), trust_env=False, timeout=PATIENCE) as api:
            yield SimpleNamespace(home=home, process=process, url=url, api=api)


def found(served, kind, **filters):
    return served.api.post(f"/{kind}/filter", json=filters).raise_for_status().json()


def ended(served, flow):
    final = {"state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED", "CANCELLED"]}}}
    return found(served, "flow_runs", flows={"name": {"any_": [flow]}}, flow_runs=final, sort="START_TIME_DESC")


def events(served, name):
    return [event["payload"] for event in found(served, "events", filter={"event": {"name": [name]}})["events"]]


def artifacts(served, flow_run):
    return {
        each["key"]: each for each in found(served, "artifacts", artifacts={"flow_run_id": {"any_": [flow_run["id"]]}})
    }


def deployment(served, name):
    return served.api.get(f"/deployments/name/{name}").raise_for_status().json()


@pytest.fixture
def page():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("Chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1"
        browser = driver.chromium.launch(executable_path=program, args=[only_loopback], timeout=PATIENCE * 1000)
        page = browser.new_page()
        page.set_default_timeout(PATIENCE * 300)
        yield page
        browser.close()


def test_a_closing_is_started_from_the_form_and_its_artifacts_appear(served, page, reference):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(f"{served.url}/v2/deployments/deployment/{deployment(served, 'closing/ad-hoc')['id']}/run")
    page.get_by_text("The full path of the folder that holds closing.toml.").wait_for()
    page.get_by_role("textbox", name="folder").fill(f'"{reference.folder}"\n')
    page.get_by_role("button", name="Add item").click()
    page.get_by_role("tabpanel", name="Form").get_by_role("textbox").last.fill(f"entity={ENTITY}")
    with page.expect_response(re.compile("create_flow_run")):
        page.get_by_role("button", name="Submit").click()
    page.goto("about:blank")  # an open page keeps the server busy
    (flow_run,) = served.process.wait_for(lambda: ended(served, "closing"), pause=0.5)
    assert flow_run["state_name"] == "Completed", flow_run["state"]["message"]
    (run,) = all_runs(served.home)
    assert run.entity == ENTITY and run.metrics == reference.run.metrics

    page.goto(f"{served.url}/v2/runs/flow-run/{flow_run['id']}?tab=Artifacts")
    for key in ("closing-scr", "closing-data-quality", "closing-summary"):
        page.get_by_role("heading", name=key).wait_for()
    page.get_by_role("heading", name="closing-summary").click()
    page.get_by_role("heading", name=f"{ENTITY}, 2025-12-31", exact=True).wait_for()
    page.get_by_role("cell", name=f"{run.metrics['solvency_ratio']:.1%}", exact=True).wait_for()
    assert [url for url in asked if not url.startswith((served.url, "data:", "blob:"))] == []


def test_a_schedule_fires_and_closes_a_folder_dropped_into_the_inbox(served, reference):
    (at_start,) = served.process.wait_for(lambda: ended(served, "inbox"), pause=0.5)
    assert at_start["state"]["message"].endswith("waiting")
    inbox, before = served.home.path / "inbox", len(all_runs(served.home))
    for name in ("2025-12-31", "2025-09-30", "2025-06-30"):
        shutil.copytree(reference.folder, inbox / name)
    (inbox / "2025-06-30" / "assets.csv").unlink()
    trigger = json.loads(re.search(r"```json\n(.*?)```", (ROOT / "docs" / "production.md").read_text(), re.DOTALL)[1])
    automation = {"name": "as documented", "trigger": trigger, "actions": [{"type": "do-nothing"}]}
    served.api.post("/automations/", json=automation).raise_for_status()
    scheduled = deployment(served, "inbox/scheduled")
    fired = served.process.wait_for(lambda: bring_forward(served, scheduled))
    (look,) = served.process.wait_for(
        lambda: [run for run in ended(served, "inbox") if run["id"] == fired[0]["id"]], 0.5
    )
    assert look["state_name"] == "Completed", look["state"]["message"]

    run = all_runs(served.home)[0]
    assert len(all_runs(served.home)) == before + 1
    assert run.folder == str(inbox / "2025-12-31") and run.metrics == reference.run.metrics
    table = artifacts(served, look)["inbox"]["data"]
    assert f"run {run.run_id}" in table and "assets.csv: the file does not exist" in table
    assert database.query(served.home, f"SELECT count(*) FROM runs WHERE run_id = '{run.run_id}'")[1] == [(1,)]
    served.process.wait_for(lambda: any(each["run_id"] == run.run_id for each in events(served, "bilan.ratio.low")))
    served.process.wait_for(
        lambda: any("assets.csv" in each["message"] for each in events(served, "bilan.inputs.missing"))
    )
    (refusal,) = served.process.wait_for(lambda: events(served, "bilan.closing.failed"))
    assert "the date is 2025-12-31, in the folder of 2025-09-30" in refusal["message"]
    served.process.wait_for(lambda: events(served, "prefect.automation.triggered"))

    served.api.post(f"/deployments/{scheduled['id']}/create_flow_run", json={}).raise_for_status()
    served.process.wait_for(lambda: len(ended(served, "inbox")) == 3, pause=0.5)
    assert len(all_runs(served.home)) == before + 1 and len(events(served, "bilan.closing.failed")) == 1


def bring_forward(served, deployment):
    """Make the daily schedule fall in a few seconds. It returns the run that the scheduler plans, unless it is too late."""
    soon, path = datetime.datetime.now(datetime.UTC) + datetime.timedelta(seconds=8), f"/deployments/{deployment['id']}"
    schedule = {"schedule": {"interval": 86400, "anchor_date": soon.isoformat()}}
    served.api.patch(f"{path}/schedules/{deployment['schedules'][0]['id']}", json=schedule).raise_for_status()
    served.api.post(f"{path}/schedule", json={}).raise_for_status()
    planned = [run for run in found(served, "flow_runs") if run["auto_scheduled"]]
    return [run for run in planned if datetime.datetime.fromisoformat(run["expected_start_time"]) == soon]


def test_a_command_uses_the_server_and_its_graph_has_the_real_dependencies(served, reference):
    with bilan("close", reference.folder, "--home", served.home.path, "--json") as command:
        children = []
        command.wait_for(lambda: children.extend(command.descendants()) or command.popen.poll() is not None)
        run = command.json()
    assert run["metrics"] == reference.run.metrics and children == []
    flow_run = ended(served, "closing")[0]
    assert flow_run["deployment_id"] is None and run["run_id"] in artifacts(served, flow_run)["closing-summary"]["data"]

    def whole_graph():
        nodes = dict(served.api.get(f"/flow_runs/{flow_run['id']}/graph-v2").json()["nodes"])
        ended = all(node["state_type"] == "COMPLETED" for node in nodes.values())
        return ended and len(nodes) == len(reference.run.tasks["ran"]) and nodes

    nodes = served.process.wait_for(whole_graph, pause=0.5)
    parents = {node["label"]: {nodes[each["id"]]["label"] for each in node["parents"]} for node in nodes.values()}
    assert set(parents) == set(reference.run.tasks["ran"])
    assert {"project.position", "scenarios.generate"} <= parents["project.central"]
    assert "ingest.assets" not in parents["scenarios.generate"] and parents["ingest.assets"] == set()


def test_bad_input_fails_its_flow_run_with_an_event_and_no_traceback(served, reference):
    parameters = {"folder": str(reference.folder), "changes": ["tax.rate=25"]}
    path = f"/deployments/{deployment(served, 'closing/ad-hoc')['id']}/create_flow_run"
    assert served.api.post(path, json={"parameters": parameters | {"rules": "1999"}}).status_code == 409
    started = served.api.post(path, json={"parameters": parameters}).raise_for_status().json()
    (flow_run,) = served.process.wait_for(
        lambda: [run for run in ended(served, "closing") if run["id"] == started["id"]], 0.5
    )
    assert flow_run["state_name"] == "Failed" and "for 25%, write 0.25" in flow_run["state"]["message"]
    assert "tax.rate" in artifacts(served, flow_run)["input-problems"]["data"]
    served.process.wait_for(
        lambda: any("tax.rate" in each["message"] for each in events(served, "bilan.closing.failed"))
    )
    logs = served.process.wait_for(lambda: found(served, "logs", logs={"level": {"ge_": 40}}))
    assert not any("Traceback" in log["message"] for log in logs)


def test_the_server_answers_only_its_own_pages(served):
    def status(**headers):
        return served.api.post("/flows/filter", json={}, headers=headers).status_code

    assert (status(), status(origin=served.url)) == (200, 200)
    assert (status(origin="http://other.example"), status(origin="null"), status(host="other.example")) == (403,) * 3
    with pytest.raises(InvalidStatus):
        connect(f"{served.url.replace('http', 'ws')}/api/events/out", origin="http://other.example", proxy=None)


def test_a_second_server_is_refused(served, tmp_path):
    assert "running already" in serving(served.home).finish(1).err
    assert "cannot listen" in bilan("serve", "--home", tmp_path, "--port", served.url.rpartition(":")[2]).finish(1).err


def test_ctrl_c_stops_it_cleanly(served):
    others = served.process.descendants()
    served.process.popen.send_signal(signal.SIGINT)
    assert served.process.finish().err == "Stopped.\n"
    wait_until_gone(others)
    assert not (served.home.prefect / "server.json").exists()


def test_with_a_password_it_serves_the_homes_commands_alone_and_dies_whole(served, reference):
    home = served.home
    served.process.popen.terminate()
    served.process.finish()
    with serving(home, BILAN_PASSWORD="open sesame") as process:
        url = address(process)
        statuses = [
            httpx.post(f"{url}/api/flows/filter", auth=auth, trust_env=False, timeout=PATIENCE).status_code
            for auth in (None, ("bilan", "wrong"), ("bilan", "open sesame"))
        ]
        assert statuses == [401, 401, 200] and (home.prefect / "password").stat().st_mode & 0o077 == 0
        assert (
            bilan("close", reference.folder, "--home", home.path, "--json").json()["metrics"] == reference.run.metrics
        )
        others = process.descendants()
        process.popen.kill()
        wait_until_gone(others)
