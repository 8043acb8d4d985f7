// Completion scripts, made from the command definitions. Once a launch's target is typed, they offer only files.
import { type CommandDefinition, optionsOf } from "./command.js";

interface Option {
  readonly name: string;
  readonly description: string;
  readonly takesValue: boolean;
  readonly choices: readonly string[] | undefined;
}

type Commands = readonly CommandDefinition[];

export const completionScripts: ReadonlyMap<string, (commands: Commands) => string> = new Map([
  ["bash", bashScript],
  ["zsh", zshScript],
  ["fish", fishScript],
]);

function completedOptions(command: CommandDefinition): Option[] {
  return [...optionsOf(command), { flags: "--help", description: "show help" }].map((option) => {
    const [name = "", value] = option.flags.split(" ");
    const choices = "choices" in option ? option.choices : undefined;
    return { name, description: option.description, takesValue: value !== undefined, choices };
  });
}

/** The words of an operand that is written as "a|b|c". */
function operandChoices({ operands }: CommandDefinition): string[] | undefined {
  return /^[a-z]+(\|[a-z]+)+$/.test(operands) ? operands.split("|") : undefined;
}

function namesOf(items: readonly { readonly name: string }[]): string {
  return items.map(({ name }) => name).join(" ");
}

function bashScript(commands: Commands): string {
  const cases = commands.map((command) => {
    const options = completedOptions(command);
    const valued = namesOf(options.filter(({ takesValue }) => takesValue));
    const operands = operandChoices(command)?.join(" ") ?? "";
    const launch = command.takesLaunch ? " launch=1" : "";
    return `    ${command.name}) options='${namesOf(options)}' valued='${valued}' words='${operands}'${launch} ;;`;
  });
  const choices = commands.flatMap((command) =>
    completedOptions(command).flatMap(({ name, choices }) =>
      choices ? `      '${command.name} ${name}') words='${choices.join(" ")}' ;;` : [],
    ),
  );
  return `_mainspring() {
  local current=\${COMP_WORDS[COMP_CWORD]} options= valued= words= launch= pending= word
  case \${COMP_WORDS[1]} in
${cases.join("\n")}
  esac
  ((COMP_CWORD == 1)) && options='--help --version' words='${namesOf(commands)}'
  for word in "\${COMP_WORDS[@]:2:COMP_CWORD > 2 ? COMP_CWORD - 2 : 0}"; do
    if [[ $pending ]]; then [[ $word == = ]] || pending=
    elif [[ " $valued " == *" $word "* ]]; then pending=$word
    elif [[ $launch && $word != --* ]]; then return
    fi
  done
  if [[ $pending ]]; then
    case "\${COMP_WORDS[1]} $pending" in
${[...choices, "      *) return ;;"].join("\n")}
    esac
  elif [[ $current == -* ]]; then words=$options
  fi
  COMPREPLY=($(compgen -W "$words" -- "\${current#=}"))
}
complete -o default -o bashdefault -F _mainspring mainspring
`;
}

function zshScript(commands: Commands): string {
  const quote = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;
  const specOf = ({ name, description, takesValue, choices }: Option) => {
    const value = takesValue ? `:value:${choices ? `(${choices.join(" ")})` : "_files"}` : "";
    return quote(`*${name}${takesValue ? "=" : ""}[${description.replace(/[\\[\]:]/g, "\\$&")}]${value}`);
  };
  const cases = commands.map((command) => {
    const choices = operandChoices(command);
    const operands = quote(choices ? `1:operand:(${choices.join(" ")})` : "*:file:_files");
    const specs = [...completedOptions(command).map(specOf), operands].join(" \\\n      ");
    return `    ${command.name}) _arguments ${command.takesLaunch ? "-A '-*' " : ""}\\\n      ${specs} ;;`;
  });
  return `#compdef mainspring
_mainspring() {
  if ((CURRENT == 2)); then
    local -a subcommands=(
${commands.map(({ name, summary }) => `      ${quote(`${name}:${summary}`)}`).join("\n")}
    )
    _describe command subcommands
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${cases.join("\n")}
  esac
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _mainspring "$@"; else compdef _mainspring mainspring; fi
`;
}

function fishScript(commands: Commands): string {
  const quote = (text: string) => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const lines = commands.flatMap((command) => {
    const options = completedOptions(command);
    const valued = namesOf(options.filter(({ takesValue }) => takesValue));
    const test = `__mainspring_in ${command.name}${command.takesLaunch ? `; and __mainspring_before_target ${valued}` : ""}`;
    const complete = `complete -c mainspring -n ${quote(test)}`;
    const operands = operandChoices(command);
    return [
      `complete -c mainspring -n __fish_use_subcommand -f -a ${command.name} -d ${quote(command.summary)}`,
      ...(operands ? [`${complete} -f -a ${quote(operands.join(" "))}`] : []),
      ...options.map(({ name, description, takesValue, choices }) => {
        const value = choices ? ` -x -a ${quote(choices.join(" "))}` : takesValue ? " -r" : "";
        return `${complete} -l ${name.slice(2)}${value} -d ${quote(description)}`;
      }),
    ];
  });
  return `function __mainspring_in
  set -l words (commandline -opc)
  test "$words[2]" = $argv[1]
end

# Its arguments are the options that take a value.
function __mainspring_before_target
  set -l previous ''
  for word in (commandline -opc)[3..]
    string match -q -- '--*' $word; or contains -- $previous $argv; or return 1
    set previous $word
  end
  return 0
end

${lines.join("\n")}
`;
}
