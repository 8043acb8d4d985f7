import { describe, expect, test } from "vitest";
import { Distributions } from "../../src/environment/distributions.js";
import { allowsMinor, markerValuesFor, mayHold } from "../../src/environment/markers.js";
import { parseRequirement, RequirementError } from "../../src/environment/requirements.js";
import { MemoryTree } from "../../src/files/memory-tree.js";
import { execute } from "../support/cli.js";
import { newestPython } from "../support/pythons.js";
import { INSTALLED } from "./support.js";

const REQUIREMENTS = [
  "a",
  "A.b_C [x, Y_z] >=1.0, <2",
  "a (>=1.0,!=1.5.*)",
  "a===strange",
  "a~=1.4; python_version < '3.11'",
  'a;python_version>="3.10"and(sys_platform=="win32" or os_name!="nt")',
  'a ; "3.9" < python_version',
  'a; python_full_version <= "3.10.2" or "lin" in sys_platform',
  'a; sys_platform not in "win32 cygwin"',
  'a; extra == "Dev_Tools"',
  "a @ https://example.org/a;b.zip ; python_version == '3.10.*'",
  "",
  "a b",
  "a=1",
  "a>=",
  "a[x",
  "-a",
  "a; python_version",
  "a; python < '3'",
  "a; python_version < 3.9",
  "a; (os_name == 'nt'",
  "a @",
];

const ORACLE = `
import json, sys
from pip._vendor.packaging.requirements import Requirement
from pip._vendor.packaging.utils import canonicalize_name as normal
def read(text, values):
    try:
        it = Requirement(text)
    except Exception:
        return None
    return [normal(it.name), sorted(map(normal, it.extras)), not it.marker or it.marker.evaluate(values)]
texts, values = json.load(sys.stdin)
print(json.dumps([read(text, values) for text in texts]))
`;

test("requirements and markers are read as pip reads them", () => {
  const values = { ...markerValuesFor(10), sys_platform: "linux", os_name: "posix", extra: "dev-tools" };
  const ours = REQUIREMENTS.map((text) => {
    try {
      const { key, extras, marker } = parseRequirement(text);
      return [key, extras, mayHold(marker, values)];
    } catch (error) {
      if (error instanceof RequirementError) return null;
      throw error;
    }
  });
  const { stdout } = execute(newestPython.path, ["-c", ORACLE], { input: JSON.stringify([REQUIREMENTS, values]) });
  expect(ours).toEqual(JSON.parse(stdout));
});

test.each([
  [">=3.10", [10, 11, 12]],
  [">3.9", [9, 10, 11, 12]],
  [">= 3.9.2, < 3.11", [9, 10]],
  ["==3.11.4", [11]],
  ["~=3.10.0", [10]],
  [">=3.6.*, !=3.10.*", [9, 11, 12]],
  ["^3.11", [11, 12]],
  ["~3.10 || 3.12", [10, 12]],
  ["*", [9, 10, 11, 12]],
])("the range %s", (range, minors) => {
  expect([9, 10, 11, 12].filter((minor) => allowsMinor(range, minor))).toEqual(minors);
});

describe("installed distributions", () => {
  const files = {
    ...INSTALLED,
    "old-2.egg-info/PKG-INFO": "Name: old\nVersion: 2\n",
    "old-2.egg-info/top_level.txt": "aged\n",
    "old-2.egg-info/requires.txt": "web\n\n[fast:os_name == 'nt']\nsocks\n",
    "old-2.egg-info/entry_points.txt": "[console_scripts]\nold = aged.cli:main\n",
    "aged/__init__.py": "",
  };
  const tree = new MemoryTree(Object.fromEntries(Object.entries(files).map(([name, it]) => [`/site/${name}`, it])));
  const installed = new Distributions(tree, ["/site"]);

  test("own files and modules, also in a namespace package", () => {
    expect(installed.ownerOf("/site/markup/__init__.py")?.name).toBe("PyMarkup");
    expect(installed.providersOf("cloud.queues.client").map(({ name }) => name)).toEqual(["cloud-queues"]);
    expect(installed.providersOf("cloud")).toEqual([]);
  });

  test("an egg has no RECORD, and its requirements in sections", () => {
    expect(installed.ownerOf("/site/aged/__init__.py")?.version).toBe("2");
    const wanted = (extra: string) =>
      installed
        .named("OLD")
        ?.requirements.flatMap((it) => (mayHold(it.marker, { extra, os_name: "nt" }) ? it.key : []));
    expect([wanted(""), wanted("fast")]).toEqual([["web"], ["web", "socks"]]);
    expect(installed.command("old")?.reference).toBe("aged.cli:main");
  });
});
