import json
import re
from html import unescape
from pathlib import Path

from acquisition.sessions.writing import create_session
from configs.settings import Settings
from speller.reports.evaluation import write_evaluation_report
from speller.reports.session import write_session_report
from tests.promised import json_result

EVALUATION = Path(__file__).parents[2] / "decoding/evaluation/samples/evaluation-1.json"


def sections(page):
    """The HTML under each heading, once the page is known to need nothing else."""
    html = page.read_text(encoding="utf-8")
    assert "<script" not in html
    assert {link[:5] for link in re.findall(r'(?:src|href)="([^"]*)', html)} <= {"data:"}
    return {
        title: unescape(body) for title, body in re.findall(r"(?s)<h2>(.*?)</h2>(.*?)</sec", html)
    }


def test_a_cued_session_gets_accuracy_and_advice_on_its_faults(gazed, tmp_path):
    def unplug_o1(samples):
        samples[6] = 4200
        return samples

    folder = gazed(cued=True, rounds=2, person="<script>", spoil=unplug_o1)
    found = sections(write_session_report(folder, tmp_path / "a.html"))
    assert "The person was simulated." in (tmp_path / "a.html").read_text("utf-8")
    assert found["Spectra for each target"].count("<img") == 4
    assert found["Confusion and ROC"].count("<img") == 4
    assert "100.0%" in found["Accuracy against window length"]
    assert "O1 (100% of the time): There is no signal" in found["What to change next time"]
    assert "5.0% of the frames were late" in found["What to change next time"]
    assert "<img" in found["Frame timing"]


def test_a_spelling_session_shows_its_text_as_text(speller, spelled):
    result = speller("report", spelled, "--json")
    found = sections(Path(json_result("report", result.stdout)["report"]))
    assert "<script>alert(1)</script>" in found["Summary"]
    assert "Nothing was cued" in found["Accuracy"]
    assert "<img" in found["Spectra for each target"]


def test_a_session_without_eeg_says_so(tmp_path):
    folder = create_session(Settings(), "spell", None)
    found = sections(write_session_report(folder, tmp_path / "a.html"))
    assert "simulated" not in (tmp_path / "a.html").read_text("utf-8")
    assert "No EEG was recorded" in found["What to change next time"]


def test_an_evaluation_shows_its_figures_whatever_its_names(tmp_path):
    evaluation = json.loads(EVALUATION.read_text(encoding="utf-8"))
    result = evaluation["datasets"][0]["results"][0]
    result["method"] = r"<script>$\x{$"
    result["overall"]["accuracy"] = 0.123
    (tmp_path / "e.json").write_text(json.dumps(evaluation))
    found = sections(write_evaluation_report(tmp_path / "e.json", tmp_path / "e.html"))
    assert "12.3%" in found["Accuracy against window length"]
    assert result["method"] in found["Confusion and ROC"]


def test_an_evaluation_advises_by_live_use_where_a_method_is_good_enough_there(tmp_path):
    def page_with(**live):
        evaluation = json.loads(EVALUATION.read_text(encoding="utf-8"))
        first = evaluation["datasets"][0]["results"][0]
        on_windows = {"accuracy": 0.75, "chance_limit": 0.4, "false_per_minute": 7}
        evaluation["datasets"][0]["results"] = [
            first | {"method": "mec", "overall": first["overall"] | on_windows},
            first | {"method": "default", "overall": first["overall"] | {"accuracy": 0.6} | live},
        ]
        (tmp_path / "e.json").write_text(json.dumps(evaluation))
        return sections(write_evaluation_report(tmp_path / "e.json", tmp_path / "e.html"))

    good = {"selected": 1, "selected_right": 1, "net_per_minute": 11.2, "false_per_minute": 0}
    found = page_with(**good)
    assert "'default' did best: 11.2 net" in found["What to change next time"]
    assert "'mec'" not in found["What to change next time"]
    assert ">11.2<" in found["Accuracy against window length"]
    for flaw in ({"selected_right": 0.6}, {"net_per_minute": 1}):
        assert "Writing needs about 80%" in page_with(**good | flaw)["What to change next time"]


def test_an_eeg_file_is_sent_to_evaluate(speller, tmp_path):
    (tmp_path / "a.edf").touch()
    result = speller("report", tmp_path / "a.edf")
    assert (result.returncode, "speller evaluate" in result.stderr) == (1, True)
