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

        """;

    private readonly List<string> _lines = [];
    private readonly Dictionary<Statement, int> _lineOf = new(ReferenceEqualityComparer.Instance);
    private int _indent;

    public Printer(string name, Block method)
    {
        Pair[] pairs = [.. method.Descendants.OfType<Open>().Select(open => open.Pair)];
        IEnumerable<int> flags = method.Descendants.OfType<SetFlag>().Select(set => set.Flag.Index).Prepend(0).Distinct();
        Line($"class {name} {{ int _work, _noise; {string.Concat(pairs.Select(Field))}");
        // Exceptions come ready-made: whether the `new` in a throw statement could itself throw is beside the point.
        Line("void Run(IDevice device, bool p0, bool p1, bool p2, int mode, DiskException disk, LateException late) {");
        Line(string.Concat(pairs.Where(pair => !pair.IsLock).Select(pair => $"uint saved{pair.Id} = 0; ").Concat(flags.Select(flag => $"bool f{flag} = false; "))));
        method.Statements.ForEach(Write);
        Line("} }");
    }

    public IReadOnlyList<string> Lines => _lines;

    /// <summary>The index of a statement in <see cref="Lines"/>.</summary>
    public int LineOf(Statement statement) => _lineOf[statement];

    private void Write(Statement statement)
    {
        _lineOf.Add(statement, _lines.Count);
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
        _indent += 2;
        block.Statements.ForEach(Write);
        _indent -= 2;
        Line("}" + after);
    }

    private void Line(string text) => _lines.Add(new string(' ', _indent) + text);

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
        Open({ Kind: PairKind.Monitor } pair, null) => $"Monitor.Enter(_lock{pair.Id});",
        Open({ Kind: PairKind.Monitor } pair, { } flag) => $"{Text(flag)} = Monitor.TryEnter(_lock{pair.Id});",
        Open({ Kind: PairKind.Semaphore } pair, null) => $"_gate{pair.Id}.Wait();",
        Open({ Kind: PairKind.Semaphore } pair, { } flag) => $"{Text(flag)} = _gate{pair.Id}.Wait(0);",
        Open(var pair, _) => $"saved{pair.Id} = Memalloc.{pair.Kind}Save();",
        Close { Pair: { Kind: PairKind.Monitor } pair } => $"Monitor.Exit(_lock{pair.Id});",
        Close { Pair: { Kind: PairKind.Semaphore } pair } => $"_gate{pair.Id}.Release();",
        Close(var pair, var wrongKind, var constant) =>
            $"Memalloc.{((pair.Kind == PairKind.NoFs) != wrongKind ? "NoFs" : "NoIo")}Restore({(constant ? "0" : $"saved{pair.Id}")});",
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
