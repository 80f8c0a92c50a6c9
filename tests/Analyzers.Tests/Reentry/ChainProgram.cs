namespace GfpScopes.Analyzers.Tests.Reentry;

/// <summary>
/// A random program of three classes. Its <c>Run</c> takes a lock and starts one chain of calls, at whose end a lock is
/// taken again. It does not know whether that is a deadlock: only running it tells.
/// </summary>
internal sealed class ChainProgram
{
    public const string Mark = "/* the call */";

    private readonly Random _random;
    private readonly LockKind _kind;
    private readonly List<string> _owner = [], _part = [], _tools = [], _contract = [];

    public ChainProgram(int seed)
    {
        _random = new(seed);
        _kind = Pick(LockKind.All);
        Name = $"Program{seed}";
        bool isAsync = _kind.CanAwait && Chance(2);
        string call = Call(1, _random.Next(1, 5), isAsync, Pick(["true", "false", "false", "false"]));
        _owner.Add($"public {Result(isAsync)} Run() {{ {Hold(call, isAsync)} }}");
        Source = Print(Chance(5) ? "static " : "");
    }

    public string Name { get; }

    public string Source { get; }

    private static string Result(bool isAsync) => isAsync ? "async Task" : "void";

    private T Pick<T>(T[] choices) => choices[_random.Next(choices.Length)];

    private bool Chance(int oneIn) => _random.Next(oneIn) == 0;

    private string Hold(string call, bool isAsync)
    {
        string marked = $"{(Chance(8) ? "_isBusy = true; " : "")}\n{Mark} {call}\n", mode = Pick(_kind.Modes);
        if (Chance(10))
            return $"{_kind.Around("_first", mode, "", isAsync)} {marked}";
        if (!Chance(4))
            return _kind.Around("_first", mode, marked, isAsync);

        _owner.Add(isAsync
            ? $"private async Task Locked(Func<Task> work) {{ {_kind.Around("_first", mode, "await work();", isAsync)} }}"
            : $"private void Locked(Action work) {{ {_kind.Around("_first", mode, "work();", isAsync)} }}");
        return $"\n{Mark} {(isAsync ? "await Locked(async " : "Locked(")}() => {{ {call} }});\n";
    }

    /// <summary>Adds the method for one step of the chain, and gives the statement that leads to it.</summary>
    private string Call(int step, int last, bool isCallerAsync, string flag)
    {
        bool isAsync = _kind.CanAwait && (isCallerAsync ? !Chance(4) : Chance(5));
        string body = step == last ? End(isAsync) : Call(step + 1, last, isAsync, "isHeld");
        string guard = _random.Next(10) switch
        {
            0 => "if (isHeld) return;",
            1 => "if (_isBusy) return;",
            2 => "if (Probe.Switch) return;",
            3 when isAsync => "await Task.Yield();",
            _ => "",
        };
        _owner.Add($"public {Result(isAsync)} Step{step}(bool isHeld) {{ {guard} {body} }}");

        string call = Route(step, isAsync ? "Task" : "void", flag);
        if (!isAsync)
            return $"{call};";
        return !isCallerAsync
            ? $"_ = {call};"
            : Pick([$"await {call};", $"await {call};", $"_ = {call};", $"Task task = {call}; await task;", $"await Task.WhenAll({call});"]);
    }

    private string Route(int step, string result, string flag)
    {
        string name = $"Step{step}", function = result == "void" ? "Action" : "Func<Task>";
        _part.Add($"public {result} {name}(bool isHeld) => owner.{name}(isHeld);");
        _contract.Add($"{result} {name}(bool isHeld);");
        _tools.Add($"public static {result} {name}(Owner target, bool isHeld) => target.{name}(isHeld);");
        _tools.Add($"public static {result} Run{step}({function} work) => work();");
        return Pick(
        [
            $"{name}({flag})", $"this.{name}({flag})", $"Other.{name}({flag})", $"_part.{name}({flag})", $"_steps.{name}({flag})",
            $"Tools.{name}(this, {flag})", $"Tools.{name}(Other, {flag})", $"Tools.Run{step}(() => {name}({flag}))",
        ]);
    }

    private string End(bool isAsync)
    {
        string which = Chance(6) ? "_second" : "_first";
        return _kind.Try is { } attempt && Chance(8)
            ? attempt.Replace("@", which, StringComparison.Ordinal)
            : _kind.Around(which, Pick(_kind.Modes), "", isAsync);
    }

    private string Print(string modifier) => $$"""
        using System;
        using System.Threading;
        using System.Threading.Tasks;

        namespace {{Name}};

        {{_kind.Types}}

        public interface ISteps { {{string.Join(' ', _contract)}} }

        internal sealed class Part(Owner owner) : ISteps
        {
        {{string.Join('\n', _part)}}
        }

        internal static class Tools
        {
        {{string.Join('\n', _tools)}}
        }

        public sealed class Owner
        {
        private {{modifier}}readonly {{_kind.Type}} _first = new({{_kind.Arguments}}), _second = new({{_kind.Arguments}});
        private readonly Part _part;
        private readonly ISteps _steps;
        private Owner _other;
        private bool _isBusy;
        public Owner() { _part = new Part(this); _steps = new Part(this); }
        private Owner Other => _other ??= new Owner();
        {{string.Join('\n', _owner)}}
        }
        """;
}
