using System.Text;

namespace GfpScopes.CodeFixes.Tests.Generated;

internal enum Mutation
{
    None,
    NoFinally,
    RestoreBeforeEachExit,
    ExitSkipsRestore,
    WorkBeforeTry,
    OpenInsideTry,
    MissingRestore,
    DoubledRestore,
    ConditionalRestore,
    OtherKind,
    ConstantFlags,
    DiscardedFlags,
    DroppedScope,
    Crossed,
    GotoSkipsRestore,

    /// <summary>No fault: a lock or setting is undone on failure, and kept on success.</summary>
    Rollback,
}

/// <summary>Writes a class with one method of nested pairs, branches, loops, jumps, handlers and <c>#if</c>.</summary>
/// <param name="seed">Decides everything, and numbers the class.</param>
/// <param name="mutation">What is wrong with one of its pairs.</param>
/// <param name="inLock">Whether that pair is a lock or a setting, rather than one of Memalloc's.</param>
internal sealed class MethodGenerator(int seed, Mutation mutation, bool inLock = false)
{
    private readonly Random _random = new(seed);
    private readonly StringBuilder _code = new();
    private Mutation _pending = mutation;
    private int _indent = 2;
    private int _ids;
    private bool _inLoop;

    public string Write()
    {
        Statements(2);
        Pair(3);
        Statements(2);
        return $$"""
            using System.Globalization;
            using System.IO;
            using System.Threading;
            using GfpScopes;
            using GfpScopes.CodeFixes.Tests.Generated;

            public static class Method{{seed}}
            {
                public static int Run(Probe p, bool a, bool b, SemaphoreSlim gate, object sync, ReaderWriterLockSlim table)
                {
                    int sum = 0;
            {{_code}}        return sum;
                }
            }
            """;
    }

    private void Line(string text) => _code.Append(' ', _indent * 4).Append(text).Append('\n');

    private void Block(string header, Action body)
    {
        Line(header);
        Line("{");
        _indent++;
        body();
        _indent--;
        Line("}");
    }

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private string Condition() => Pick("a", "!b", $"p.Test({++_ids})", "sum % 2 == 0");

    private string Exit() => Pick("return sum;", "return -1;", "throw new IOException();", _inLoop ? "break;" : "return 0;", _inLoop ? "continue;" : "return sum + 1;");

    private void Step() => Line(Pick($"p.Step({++_ids});", $"sum += p.Step({_ids}); // step {_ids}"));

    // Each configuration runs one of these, so a fix always has code that it cannot see.
    private void StepUnderDirective()
    {
        _code.Append(Pick("#if DEBUG\n", "#if !DEBUG\n"));
        Step();
        if (_random.Next(3) == 0)
        {
            _code.Append("#else\n");
            Step();
        }
        _code.Append("#endif\n");
    }

    private void Statements(int depth, Action? beforeExit = null)
    {
        for (int count = _random.Next(1, 3); count > 0; count--)
            Statement(depth, beforeExit);
        if (_random.Next(8) == 0)
            StepUnderDirective();
    }

    private void Statement(int depth, Action? beforeExit)
    {
        switch (depth <= 0 ? 0 : _random.Next(9))
        {
            case 1:
                Block($"if ({Condition()})", () => Statements(depth - 1, beforeExit));
                if (_random.Next(2) == 0)
                    Block("else", () => Statements(depth - 1, beforeExit));
                break;
            case 2 when beforeExit is null:
                (bool outer, _inLoop) = (_inLoop, true);
                Block($"for (int i{++_ids} = 0; i{_ids} < 2; i{_ids}++)", () => Statements(depth - 1));
                _inLoop = outer;
                break;
            case 3:
                ExitIf(beforeExit);
                break;
            case 4 when beforeExit is null:
                Block("try", () => Statements(depth - 1));
                Block(Pick("catch (IOException)", "catch when (a)", $"catch when (p.Test({++_ids}))", "finally"), Step);
                break;
            case 5 when beforeExit is null:
                Block("switch (sum % 2)", () =>
                {
                    Line("case 0:");
                    _indent++;
                    Statements(depth - 1);
                    Line("break;");
                    _indent--;
                });
                break;
            case 6 or 7 when beforeExit is null:
                Pair(depth - 1);
                break;
            default:
                Step();
                break;
        }
    }

    private void ExitIf(Action? beforeExit) => Block($"if ({Condition()})", () =>
    {
        beforeExit?.Invoke();
        if (_random.Next(4) == 0)
            Step();
        Line(Exit());
    });

    private (string Open, string Close) LockOrSetting(int id)
    {
        (string Open, string Close)[] halves =
        [
            ("gate.Wait();", "gate.Release();"),
            ("Monitor.Enter(sync);", "Monitor.Exit(sync);"),
            ("table.EnterWriteLock();", "table.ExitWriteLock();"),
            ("CultureInfo.CurrentCulture = Probe.OtherCulture;", $"CultureInfo.CurrentCulture = culture{id};"),
        ];
        (string Open, string Close) picked = halves[seed % halves.Length];
        if (picked == halves[^1])
            Line($"var culture{id} = CultureInfo.CurrentCulture;");
        return picked;
    }

    private void Rollback(string open, string close)
    {
        Line(open);
        Statements(0);
        switch (_random.Next(5))
        {
            case 0:
                Block($"if (!p.Test({++_ids}))", () => Line(close));
                break;
            case 1:
                Block($"if (p.Test({++_ids}))", () => Line("return sum;"));
                Step();
                Line(close);
                Line(Pick("return -1;", "throw new IOException();"));
                break;
            case 2:
                Block($"if (p.Test({++_ids}))", () => Line("return sum;"));
                Line(close);
                break;
            case 3:
                Block("try", Step);
                Block("catch (IOException)", () => Array.ForEach([close, "throw;"], Line));
                break;
            default:
                Block($"if (!p.Test({++_ids}))", () => Array.ForEach([close, Pick("return -1;", "return sum;")], Line));
                Step();
                break;
        }
    }

    private void Pair(int depth)
    {
        Mutation fault = depth == 3 || (!inLock && _random.Next(2) == 0) ? _pending : Mutation.None;
        _pending = fault == Mutation.None ? _pending : Mutation.None;

        // Only the outermost pair is a lock. It is outside loops, so that a leak cannot hang the test.
        bool isLock = inLock && depth == 3;
        int id = ++_ids;
        string kind = Pick("NoFs", "NoIo");
        string other = kind == "NoFs" ? "NoIo" : "NoFs";
        string save = $"saved{id} = Memalloc.{kind}Save();";
        (string open, string close) = isLock ? LockOrSetting(id) : ("uint " + save, $"Memalloc.{kind}Restore(saved{id});");
        void Body() => Statements(depth - 1);
        void Guarded(string restore)
        {
            Block("try", Body);
            Block("finally", () => Line(restore));
        }

        switch (fault)
        {
            case Mutation.Rollback:
                Block("if (a)", () => Rollback(open, close));
                return;
            case Mutation.None when !isLock && _random.Next(4) == 0:
                Line($"uint saved{id} = 0;");
                Block("if (b)", () => Line(save));
                Guarded($"if (b) {close}");
                return;
            case Mutation.None:
                Line(open);
                Block("try", Body);
                if (_random.Next(4) == 0)
                    Block("catch (IOException)", Step);
                Block("finally", () => Array.ForEach(Pick<string[]>([close], [close], [close], [close, $"p.Step({id});"]), Line));
                return;
            case Mutation.OpenInsideTry:
                Line($"uint saved{id} = 0;");
                Block("try", () =>
                {
                    Step();
                    Line(save);
                    Body();
                });
                if (_random.Next(3) == 0)
                    Block("catch (IOException)", Step);
                Block("finally", () => Line(close));
                return;
            case Mutation.OtherKind or Mutation.ConstantFlags:
                Line(open);
                Guarded(fault == Mutation.OtherKind ? close.Replace(kind, other) : $"Memalloc.{kind}Restore(0);");
                return;
            case Mutation.DiscardedFlags or Mutation.DroppedScope:
                Line(fault == Mutation.DroppedScope ? $"Memalloc.{kind}();" : $"Memalloc.{kind}Save();");
                Body();
                return;
        }

        Line(open);
        bool declares = _random.Next(2) == 0 && fault != Mutation.GotoSkipsRestore;
        Line(declares ? $"var value{id} = p.Step({id});" : $"p.Step({id});");
        switch (fault)
        {
            case Mutation.WorkBeforeTry:
                Guarded(close);
                break;
            case Mutation.RestoreBeforeEachExit:
                ExitIf(() => Line(close));
                Statements(depth - 1, () => Line(close));
                Line(close);
                break;
            case Mutation.Crossed:
                other = Pick(kind, other);
                Line($"uint inner{id} = Memalloc.{other}Save();");
                Step();
                Line(close);
                Step();
                Line($"Memalloc.{other}Restore(inner{id});");
                break;
            case Mutation.GotoSkipsRestore:
                Line($"if ({Condition()}) goto done{id};");
                Body();
                Line(close);
                Line($"done{id}:");
                Step();
                break;
            default:
                if (fault == Mutation.ExitSkipsRestore)
                    ExitIf(null);
                Body();
                if (fault is Mutation.DoubledRestore or Mutation.ConditionalRestore)
                    Block($"if ({Condition()})", () => Line(close));
                if (fault is not (Mutation.MissingRestore or Mutation.ConditionalRestore))
                    Line(close);
                break;
        }
        if (declares)
            Line($"sum += p.Step(value{id});");
    }
}
