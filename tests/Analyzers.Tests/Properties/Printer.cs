namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>Writes a method as C#, one statement a line, in a class of its own so that no other member can take its locks over.</summary>
internal sealed class Printer
{
    public const string Prelude = """
        using System;
        using System.IO;
        using System.Threading;
        using GfpScopes;
        interface IDevice { void Write(); bool Poll(); }
        sealed class DiskException : IOException;
        sealed class LateException : TimeoutException;
        static class Now { public static void Run(Action action) => action(); public static T Get<T>(Func<T> get) => get(); }

        """;

    // Exceptions come ready-made: whether the `new` in a throw statement could itself throw is beside the point.
    private const string Parameters = "IDevice device, bool p0, bool p1, bool p2, int mode, DiskException disk, LateException late";
    private const string Arguments = "device, p0, p1, p2, mode, disk, late";
    private const int MostNestedStretches = 2;

    private readonly List<string> _lines = [];
    private readonly Dictionary<Statement, int> _lineOf = new(ReferenceEqualityComparer.Instance);
    private readonly Queue<Action> _movedOut = [];
    private readonly Block _method;
    private readonly Fault[] _faults;
    private readonly Random? _random;
    private readonly Helpers? _helpers;
    private int _indent;
    private int _stretches;

    /// <param name="name">The name of the class.</param>
    /// <param name="method">The method's body.</param>
    /// <param name="faults">Its faults. Code is moved only where they keep a definite line.</param>
    /// <param name="random">If given, chooses a <see cref="Spelling"/> for each half and each stretch.</param>
    public Printer(string name, Block method, Fault[] faults, Random? random = null)
    {
        (_method, _faults, _random, _helpers) = (method, faults, random, random is null ? null : new(name, random));
        Pair[] pairs = [.. method.Descendants.OfType<Open>().Select(open => open.Pair)];
        Line($"class {name} {{ int _work, _noise; {string.Concat(pairs.Select(Field))}");
        Line($"void Run({Parameters}) {{");
        Line(Locals(pairs, [.. FlagsSetIn(method).Prepend(0).Distinct()]));
        Write(method);
        Line("}");
        while (_movedOut.TryDequeue(out Action? write))
            write();
        _helpers?.Members.ForEach(Line);
        Line("}");
        _helpers?.Types.ForEach(Line);
    }

    public IReadOnlyList<Spelling> Spellings => _helpers?.Used ?? [];

    /// <summary>Whether a public member only closes the lock, so that the method may have left the close to others.</summary>
    public bool HasPublicCloser(Pair pair) => _helpers?.ClosedInPublic.Contains(pair) == true;

    public IReadOnlyList<string> Lines => _lines;

    /// <summary>The index of a statement in <see cref="Lines"/>.</summary>
    public int LineOf(Statement statement) => _lineOf[statement];

    private void Write(Block block)
    {
        for (int index = 0; index < block.Statements.Count;)
        {
            List<Statement> rest = block.Statements[index..];
            int written = _random is null ? 0 : TryWriteGuard(rest) ?? TryWriteStretch(rest) ?? 0;
            if (written == 0)
                Write(rest[0]);
            index += Math.Max(written, 1);
        }
    }

    /// <summary>A guard has no line for its close, so it stands only for a pair that has no fault.</summary>
    /// <returns>How many statements it has written.</returns>
    private int? TryWriteGuard(List<Statement> rest)
    {
        if (rest is not [Open { Succeeded: null } open, Try { Catches: [], Finally.Statements: [Close close] } attempt, ..])
            return null;
        bool isSoleClose = close == new Close(open.Pair) && _method.Descendants.OfType<Close>().Count(other => other.Pair == open.Pair) == 1;
        if (!isSoleClose || _faults.Any(fault => fault.Pair == open.Pair) || _random!.Next(4) == 0)
            return null;
        _lineOf.TryAdd(open, _lines.Count);
        string variable = _random.Next(2) == 0 ? "" : $"var guard{open.Pair.Id} = ";
        Braces($"using ({variable}{_helpers!.Guard(Half.Of(open), Half.Of(close))})", attempt.Body);
        return 2;
    }

    private int? TryWriteStretch(List<Statement> rest)
    {
        if (_stretches == MostNestedStretches || _random!.Next(4) > 0)
            return null;
        if (Stretch.Of(new(rest.Take(_random.Next(1, 5))), _method, _faults) is not { } stretch)
            return null;
        if (stretch.Lone is { } lone)
            _lineOf.TryAdd(lone, _lines.Count);
        (int depth, int[] own) = (_stretches, [.. FlagsSetIn(stretch.Body).Distinct()]);
        bool isLambda = _random.Next(2) == 0;
        _helpers!.Used.Add(isLambda ? Spelling.StretchInLambda : Spelling.StretchInHelper);
        if (isLambda)
        {
            WriteBody("Now.Run(() =>", [], "});");
            return stretch.Body.Statements.Count;
        }

        List<(string Parameter, string Argument)> passed = [(Parameters, Arguments), ("bool f0", "f0")];
        Half? half = stretch.Lone is null ? null : Half.Of(stretch.Lone);
        if (half is { Pair.IsLock: false, Opens: false })
            passed.Add(($"uint {half.Subject}", half.Subject));
        Pair[] saves = half is { Pair.IsLock: false, Opens: true } ? [half.Pair] : [];
        string name = _helpers.NewName(), header = $"{half?.Result ?? "void"} {name}({string.Join(", ", passed.Select(each => each.Parameter))})";
        Line($"{half?.Assignment}{name}({string.Join(", ", passed.Select(each => each.Argument))});");
        _movedOut.Enqueue(() => WriteBody(header, saves, string.Concat(saves.Select(pair => $"return saved{pair.Id}; ")) + "}"));
        return stretch.Body.Statements.Count;

        void WriteBody(string before, Pair[] alsoDeclared, string end)
        {
            _stretches = depth + 1;
            Line($"{before} {{ {Locals([.. stretch.Whole, .. alsoDeclared], own)}");
            WriteIndented(stretch.Body);
            Line(end);
            _stretches = depth;
        }
    }

    private void Write(Statement statement)
    {
        // A half in a stretch has the line of the call already.
        _lineOf.TryAdd(statement, _lines.Count);
        switch (statement)
        {
            case If branch:
                Braces($"if ({Text(branch.Condition)})", branch.Then);
                Braces("else", branch.Else);
                break;
            case Loop { TestsFirst: true } loop:
                Braces($"while ({Text(loop.Condition)})", loop.Body);
                break;
            case Loop loop:
                Braces("do", loop.Body, $" while ({Text(loop.Condition)});");
                break;
            case Switch choice:
                Line("switch (mode) {");
                foreach ((int mode, Block section) in choice.Sections.Index())
                    Braces(mode == choice.Sections.Length - 1 ? "default:" : $"case {mode}:", section, " break;");
                Line("}");
                break;
            case Try attempt:
                Braces("try", attempt.Body);
                foreach (Catch handler in attempt.Catches)
                    Braces(Header(handler), handler.Body);
                Braces("finally", attempt.Finally);
                break;
            case Open or Close:
                Half half = Half.Of(statement);
                Line(_helpers is not null && Stretch.CanMove(statement, _method) ? _helpers.Statement(half) : half.InPlace);
                break;
            default:
                Line(Text(statement));
                break;
        }
    }

    private void Braces(string before, Block? block, string after = "")
    {
        if (block is null)
            return;
        Line(before + " {");
        WriteIndented(block);
        Line("}" + after);
    }

    private void WriteIndented(Block block)
    {
        _indent += 2;
        Write(block);
        _indent -= 2;
    }

    private void Line(string text) => _lines.Add(new string(' ', _indent) + text);

    private static IEnumerable<int> FlagsSetIn(Block block) => block.Descendants.OfType<SetFlag>().Select(set => set.Flag.Index);

    private static string Locals(Pair[] pairs, int[] flags) => string.Concat(
        pairs.Where(pair => !pair.IsLock).Select(pair => $"uint saved{pair.Id} = 0; ").Concat(flags.Select(flag => $"bool f{flag} = false; ")));

    private static string Field(Pair pair) => pair.Kind switch
    {
        PairKind.Monitor => $"readonly object _lock{pair.Id} = new(); ",
        PairKind.Semaphore => $"readonly SemaphoreSlim _gate{pair.Id} = new(1, 1); ",
        _ => "",
    };

    private static string Header(Catch handler) => handler.Type switch
    {
        Error.Disk => "catch (DiskException)",
        Error.Io => "catch (IOException)",
        Error.Timeout => "catch (TimeoutException)",
        _ => handler.Filter is null ? "catch" : "catch (Exception)",
    } + (handler.Filter is null ? "" : $" when ({Text(handler.Filter)})");

    private static string Text(Statement statement) => statement switch
    {
        Work work => work.MayThrow ? "device.Write();" : "_work++;",
        SetFlag set => $"{Text(set.Flag)} = {(set.Value ? "true" : "false")};",
        Label label => $"L{label.Id}: ;",
        Goto jump => $"goto L{jump.Label};",
        Break => "break;",
        Continue => "continue;",
        Return => "return;",
        Throw thrown => thrown.Error == Error.Disk ? "throw disk;" : "throw late;",
        Rethrow => "throw;",
        _ => throw new ArgumentOutOfRangeException(nameof(statement)),
    };

    private static string Text(Condition condition) => condition switch
    {
        Parameter parameter => $"p{parameter.Index}",
        Flag flag => $"f{flag.Index}",
        Unknown unknown => unknown.MayThrow ? "device.Poll()" : "(_noise = _noise * 69069 + 1) > 0",
        Not not => $"!{Text(not.Operand)}",
        Binary binary => $"({Text(binary.Left)} {(binary.IsAnd ? "&&" : "||")} {Text(binary.Right)})",
        _ => throw new ArgumentOutOfRangeException(nameof(condition)),
    };
}
