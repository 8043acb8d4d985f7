import { describe, it } from "vitest";
import type { Files } from "../support/project.js";
import { expectPlaces, lacksFrameworks } from "./support.js";

const TEST = "def test_it():\n    pass\n";
const OLD = 'print "old"\n';
const COLLECT = ["-P", "-m", "pytest", "--collect-only", "-p", "no:cacheprovider"];

describe.skipIf(lacksFrameworks)("pytest", () => {
  const scenarios: Record<string, [files: Files, places: string[]]> = {
    "ignores what its options and a conftest say": [
      {
        "tox.ini": "[pytest]\naddopts = --ignore=tests/old --ignore-glob *_py2.py\nnorecursedirs = samples\n",
        "tests/conftest.py":
          'import sys\ncollect_ignore = []\nif sys.version_info >= (3,):\n    collect_ignore.append("test_b.py")\n',
        "tests/test_a.py": TEST,
        "tests/test_b.py": OLD,
        "tests/test_c_py2.py": OLD,
        "tests/old/test_d.py": OLD,
        "tests/samples/test_e.py": OLD,
      },
      [],
    ],
    "collects by its own patterns, from only its first settings file": [
      {
        ".pytest.toml": '[pytest]\npython_files = ["check_*.py"]\n',
        "setup.cfg": "[tool:pytest]\naddopts = --import-mode=importlib\n",
        "tests/a/check_sums.py": TEST,
        "tests/b/check_sums.py": TEST,
      },
      ["tests/b/check_sums.py:1"],
    ],
    "takes equal names in importlib mode, but no neighbours": [
      {
        "pytest.ini": "[pytest]\naddopts = --import-mode importlib\n",
        "tests/a/test_sums.py": TEST,
        "tests/b/helpers.py": "",
        "tests/b/test_sums.py": `import helpers\n${TEST}`,
      },
      ["tests/b/test_sums.py:1"],
    ],
    "has one package of each name": [
      {
        "pytest.ini": "[pytest]\ntestpaths = a b\n",
        "a/tests/__init__.py": "",
        "a/tests/test_one.py": TEST,
        "b/tests/__init__.py": "",
        "b/tests/test_two.py": TEST,
      },
      ["b/tests/test_two.py:1"],
    ],
    "keeps the first helper of a name": [
      {
        "tests/api/helpers.py": "TOKEN = 1\n",
        "tests/api/test_calls.py": `from helpers import TOKEN\n${TEST}`,
        "tests/web/helpers.py": "PAGE = 1\n",
        "tests/web/test_pages.py": `from helpers import PAGE\n${TEST}`,
      },
      ["tests/web/test_pages.py:1"],
    ],
    "leaves an earlier folder on the path": [
      {
        "tests/api/helpers.py": "",
        "tests/api/test_calls.py": TEST,
        "tests/web/test_pages.py": `import helpers\n${TEST}`,
      },
      [],
    ],
    "imports the plug-ins of a conftest": [
      {
        "conftest.py": 'pytest_plugins = [\n    "pytester",\n    "kit.fixtures",\n    "kit.gone",\n]\n',
        "kit/__init__.py": "",
        "kit/fixtures.py": "",
        "test_a.py": TEST,
      },
      ["conftest.py:4"],
    ],
  };
  it.each(Object.entries(scenarios))("%s", (_, [files, places]) => expectPlaces(files, COLLECT, places));
});
