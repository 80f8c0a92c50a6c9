namespace GfpScopes.Analyzers.Tests.Engines;

/// <summary>Writes an engine as C#, and notes each step's line.</summary>
internal sealed class EnginePrinter
{
    private const string Head = """
        using System; using System.Buffers; using System.Collections.Generic; using System.IO.Pipelines;
        using System.Threading; using System.Threading.Tasks; using GfpScopes; using GfpScopes.Buffers;
        internal readonly struct Entered : IDisposable
        {
            private readonly object _gate;
            public Entered(object gate) { _gate = gate; Monitor.Enter(gate); }
            public void Dispose() => Monitor.Exit(_gate);
        }
        internal sealed class Exit(Action exit) : IDisposable { public void Dispose() => exit(); }
        internal readonly struct Turn(SemaphoreSlim gate) : IDisposable { public void Dispose() => gate.Release(); }
        internal static class Guards
        {
            public static Entered Hold(this object gate) => new(gate);
            public static IDisposable Hold(this ReaderWriterLockSlim gate) { gate.EnterWriteLock(); return new Exit(gate.ExitWriteLock); }
            public static Turn Hold(this SemaphoreSlim gate) { gate.Wait(); return new Turn(gate); }
            public static async Task<Turn> HoldAsync(this SemaphoreSlim gate) { await gate.WaitAsync(); return new Turn(gate); }
            public static void Run(this SemaphoreSlim gate, Action work) { gate.Wait(); try { work(); } finally { gate.Release(); } }
        }
        """;

    private readonly List<string> _lines = [.. Head.Split('\n')];
    private readonly List<string> _subscriptions = [];
    private readonly List<string> _events = [];

    public string Print(Engine engine)
    {
        foreach (Part part in engine.Parts)
            Print(part, [.. engine.Parts.Where(other => other.Id > part.Id)]);
        return string.Join('\n', _lines);
    }

    private static string ResultOf(Routine routine) => routine.IsAsync ? "Task" : "void";

    private static (string Type, string Made, string Enter, string Exit) SpellingOf(Gate gate) => gate.Kind switch
    {
        GateKind.Monitor => ("object", "new()", $"Monitor.Enter(_gate{gate.Id});", $"Monitor.Exit(_gate{gate.Id});"),
        GateKind.ReaderWriter => ("ReaderWriterLockSlim", "new()", $"_gate{gate.Id}.EnterWriteLock();", $"_gate{gate.Id}.ExitWriteLock();"),
        _ => ("SemaphoreSlim", "new(1, 1)", $"_gate{gate.Id}.Wait();", $"_gate{gate.Id}.Release();"),
    };

    private static string Spell(Rent rent) => rent.Form switch
    {
        RentForm.WithMask => $"_pool.Rent(64, Gfp.{rent.Mask}).Dispose();",
        RentForm.Plain => "_pool.Rent(64).Dispose();",
        RentForm.ThroughMemoryPool => "_buffers.Rent(64).Dispose();",
        RentForm.ThroughPipe => "_pipe.Writer.GetMemory(64);",
        RentForm.ThroughSwitch => rent.Mask == Gfp.Kernel ? "Grow(true);" : "Grow(false);",
        _ => $"(await _pool.RentAsync(64, Gfp.{rent.Mask})).Dispose();",
    };

    private static (string Before, string After) Spell(Wait wait, int line) => wait switch
    {
        Wait.NoTask => ("", ";"),
        Wait.Awaits => ("await ", ";"),
        Wait.AwaitsLater => ($"Task task{line} = ", $"; _turns++; await task{line};"),
        Wait.Blocks => ("", ".GetAwaiter().GetResult();"),
        _ => ("_ = ", ";"),
    };

    private static (string Before, string After) Spell(Locked locked)
    {
        int id = locked.Gate.Id;
        (_, _, string enter, string exit) = SpellingOf(locked.Gate);
        return locked.Form switch
        {
            LockForm.TryFinally => ($"{enter} try {{", $"}} finally {{ {exit} }}"),
            LockForm.Statement => ($"lock (_gate{id}) {{", "}"),
            LockForm.Guard => ($"using (_gate{id}.Hold()) {{", "}"),
            LockForm.Helpers => ($"Take{id}(); try {{", $"}} finally {{ Drop{id}(); }}"),
            LockForm.Lambda => (locked.Gate.Kind == GateKind.Semaphore ? $"_gate{id}.Run(() => {{" : $"Under{id}(() => {{", "});"),
            LockForm.Awaited => ($"await _gate{id}.WaitAsync(); try {{", $"}} finally {{ {exit} }}"),
            _ => ($"using (await _gate{id}.HoldAsync()) {{", "}"),
        };
    }

    private void Print(Part part, Part[] below)
    {
        IEnumerable<string> contract = part.Routines.Where(each => each.IsPublic).Select(each => $"{ResultOf(each)} Run{each.Id}();");
        _lines.Add($"public interface IPart{part.Id} {{ {string.Join(' ', contract)} }}");
        _lines.Add($"public sealed class Part{part.Id} : IPart{part.Id} {{");
        _lines.Add("private readonly ReclaimingPool _pool; private readonly MemoryPool<byte> _buffers; private readonly Pipe _pipe;");
        _lines.Add("private readonly List<int> _rows = [1]; private int _turns;");
        _lines.Add("private void Grow(bool isNeeded) { if (isNeeded) _pool.Rent(64).Dispose(); }");
        _lines.AddRange(below.Select(other => $"private readonly Part{other.Id} _part{other.Id};"));
        part.Gates.ForEach(Print);
        foreach (Routine routine in part.Routines)
        {
            _lines.Add($"{(routine.IsPublic ? "public" : "internal")} {(routine.IsAsync ? "async " : "")}{ResultOf(routine)} Run{routine.Id}() {{");
            routine.Body.ForEach(step => Print(step, part));
            _lines.Add("}");
        }

        _lines.AddRange(_events);
        _lines.Add($"public Part{part.Id}(ReclaimingPool pool{string.Concat(below.Select(other => $", Part{other.Id} part{other.Id}"))}) {{");
        _lines.Add("_pool = pool; _buffers = pool; _pipe = new(new PipeOptions(pool));");
        _lines.AddRange(below.Select(other => $"_part{other.Id} = part{other.Id};").Concat(_subscriptions).Append("} }"));
        _events.Clear();
        _subscriptions.Clear();
    }

    private void Print(Gate gate)
    {
        (string type, string made, string enter, string exit) = SpellingOf(gate);
        string mark = gate.ShrinkerNeeds is { } needs ? $"[ReclaimLock(Gfp.{needs})] " : "";
        _lines.Add($"{(gate.IsInjected ? "" : mark)}private readonly {type} _gate{gate.Id} = {made};");
        _lines.Add($"private void Take{gate.Id}() {{ {enter} }} private void Drop{gate.Id}() {{ {exit} }}");
        _lines.Add($"private void Under{gate.Id}(Action work) {{ {enter} try {{ work(); }} finally {{ {exit} }} }}");
        if (gate.ShrinkerNeeds is null)
            return;

        string shrink = $"{{ {enter} {exit} return 0; }}";
        if (!gate.IsInjected)
        {
            _subscriptions.Add($"pool.Register(\"gate\", Gfp.{gate.ShrinkerNeeds}, (bytes, mask) => {shrink});");
            return;
        }

        _lines.Add($"private sealed class Shrinker{gate.Id}({type} gate) : IShrinker {{ {mark}private readonly {type} _gate{gate.Id} = gate;");
        _lines.Add($"public Gfp Needs => Gfp.{gate.ShrinkerNeeds}; public long Shrink(long bytes, Gfp mask) {shrink} }}");
        _subscriptions.Add($"pool.Register(new Shrinker{gate.Id}(_gate{gate.Id}));");
    }

    private void Print(Step step, Part part)
    {
        step.Line = _lines.Count + 1;
        (string before, string after) = step switch
        {
            Rent rent => (Spell(rent), ""),
            Locked locked => Spell(locked),
            Scope scope => ($"using (Memalloc.{(scope.Flows ? "Flow" : "")}{scope.Allows}()) {{", "}"),
            Call call => (Spell(call.Wait, step.Line).Before + Spell(call, part) + Spell(call.Wait, step.Line).After, ""),
            TaskRun run => (Spell(run.Wait, step.Line).Before + "Task.Run(() => {", "})" + Spell(run.Wait, step.Line).After),
            ForEachLambda => ($"_rows.ForEach(row{step.Line} => {{", "});"),
            Branch => ("if (_turns++ % 3 == 0) {", "}"),
            _ => ("await Task.Yield();", ""),
        };
        _lines.Add(before);
        step.Body.ForEach(inner => Print(inner, part));
        if (after.Length > 0)
            _lines.Add(after);
    }

    private string Spell(Call call, Part part)
    {
        Routine callee = call.Callee;
        string owner = callee.Part == part.Id ? "this" : $"_part{callee.Part}";
        if (call.Route != Route.Event)
            return call.Route == Route.Direct ? $"{owner}.Run{callee.Id}()" : $"((IPart{callee.Part}){owner}).Run{callee.Id}()";

        _events.Add($"private event {(callee.IsAsync ? "Func<Task>" : "Action")} Raised{call.Line};");
        _subscriptions.Add($"Raised{call.Line} += {owner}.Run{callee.Id};");
        return $"Raised{call.Line}()";
    }
}
