"""`python -m speller.runtime.processes ROLE`: only the launcher runs this."""

import os
import sys
import traceback
from importlib import import_module

from speller.runtime.processes.parent import Parent


def main(role: str) -> None:
    from acquisition.lsl_network import allow_peers
    from configs.errors import SpellerError
    from configs.settings import Settings

    parent = Parent()
    try:
        if parent.is_there:
            settings = Settings.model_validate(parent.briefing["settings"])
            allow_peers(settings.link.peers)
            import_module(f"speller.runtime.processes.{role}").serve(parent, settings)
    except SpellerError as error:
        parent.send("error", reason=str(error))
    except Exception:
        traceback.print_exc()
        os._exit(1)
    parent.leave()
    # Python's own exit would wait for the thread that reads the pipe, and for liblsl's.
    os._exit(0)


main(sys.argv[1])
