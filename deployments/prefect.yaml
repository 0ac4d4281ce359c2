# Deployments for a Prefect work pool. Workers need hurstwatch installed, and no copy of this repository.
#
#   export HURSTWATCH_DB=/var/lib/hurstwatch/hurstwatch.duckdb
#   prefect work-pool create hurstwatch --type process
#   prefect deploy --all --prefect-file deployments/prefect.yaml
#   HURSTWATCH_NOTIFY=ntfys://host/topic prefect worker start --pool hurstwatch
#
# HURSTWATCH_DB must be an absolute path on the worker's machine: each run starts in a temporary folder.
# If it is unset at `prefect deploy`, every run fails and says so.
# HURSTWATCH_NOTIFY is optional, and the runs inherit it from the worker. Do not put it in this file: Prefect stores and
# shows parameters and job variables, and the URLs hold passwords.
# To read from somewhere other than the Fed's site, add `source` to the parameters.
name: hurstwatch
pull: []

deployments:
  - name: monthly
    entrypoint: hurstwatch.flows.pipeline.monthly_flow
    schedules:
      - cron: "0 9 2,5,8,11,15,20,26 * *"
        timezone: America/Chicago
    concurrency_limit: 1
    parameters: &parameters
      db: "{{ $HURSTWATCH_DB }}"
      dataset: null  # fred-md, fred-qd or own; by default the database's
    work_pool: &pool
      name: hurstwatch
      job_variables:
        env:
          DO_NOT_TRACK: "1"

  - name: backfill
    entrypoint: hurstwatch.flows.pipeline.backfill_flow
    concurrency_limit: 1
    parameters: *parameters
    work_pool: *pool
