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
}

/// <summary>Writes a class with one method of nested pairs, branches, loops, jumps and handlers. One of its pairs has the mutation.</summary>
internal sealed class MethodGenerator(int seed, Mutation mutation)
{
    private readonly Random _random = new(seed);
    private readonly StringBuilder _code = new();
    private Mutation _pending = mutation;
    private int _indent = 2;
    private int _ids;
    private bool _inLoop;
    private bool _usesGate;

    public string Write()
    {
        Statements(2);
        Pair(3);
        Statements(2);
        return $$"""
            using System.IO;
            using GfpScopes;
            using GfpScopes.CodeFixes.Tests.Generated;

            public static class Method{{seed}}
            {
                public static int Run(Probe p, bool a, bool b)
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

    private void Statements(int depth, Action? beforeExit = null)
    {
        for (int count = _random.Next(1, 3); count > 0; count--)
            Statement(depth, beforeExit);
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
                Block(Pick("catch (IOException)", "catch when (a)", "finally"), Step);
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

    private void Pair(int depth)
    {
        Mutation fault = depth == 3 || _random.Next(2) == 0 ? _pending : Mutation.None;
        _pending = fault == Mutation.None ? _pending : Mutation.None;

        // A method takes the semaphore at one place, outside loops, so that a leak cannot hang the test.
        bool isGate = !_usesGate && !_inLoop && fault is <= Mutation.WorkBeforeTry and not Mutation.None && _random.Next(3) == 0;
        _usesGate |= isGate;
        int id = ++_ids;
        string kind = Pick("NoFs", "NoIo");
        string other = kind == "NoFs" ? "NoIo" : "NoFs";
        string save = $"saved{id} = Memalloc.{kind}Save();";
        string open = isGate ? "p.Gate.Wait();" : "uint " + save;
        string close = isGate ? "p.Gate.Release();" : $"Memalloc.{kind}Restore(saved{id});";
        void Body() => Statements(depth - 1);
        void Guarded(string restore)
        {
            Block("try", Body);
            Block("finally", () => Line(restore));
        }

        switch (fault)
        {
            case Mutation.None when _random.Next(4) == 0:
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
