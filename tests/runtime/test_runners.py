import time

import pytest
from prefect import task
from processes import wait_for

from hurstwatch.runtime.runners import open_workers


@pytest.mark.slow
def test_an_interruption_does_not_wait_for_the_work_under_way(server, tmp_path):
    @task
    def work(folder):
        (folder / "begun").touch()
        time.sleep(60)
        (folder / "finished").touch()

    def list_inputs():
        yield {"folder": tmp_path}
        wait_for((tmp_path / "begun").exists)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), open_workers(6, 2, None) as workers:
        list(workers.map(work, list_inputs()))
    assert not (tmp_path / "finished").exists()
