// Operators, conversions, accessors and constructors that run with no call written.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.CallsThatAreNotWritten;

public class Run
{
    public static ReclaimingPool Pool { get; } = new(1 << 20);

    public Run() { }
    public Run(int size) => Pool.Rent(size);

    public event Action Changed { add => Pool.Rent(1); remove { } }

    public static Run operator +(Run first, Run second) => new(1);
    public static Run operator -(Run first, Run second) => first;
    public static implicit operator Run(int size) => new(size);
    public void Deconstruct(out int start, out int end) => start = end = Pool.Rent(1).Memory.Length;
}

public sealed class SizedRun(int size) : Run(size);
public class Page { private readonly IDisposable _buffer = Run.Pool.Rent(1); }
public sealed class LeafPage : Page;

public sealed class Table
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();

    public Run Sum(Run run) { lock (_sync) return run + run; } // expect: GFP201
    public Run Difference(Run run) { lock (_sync) return run - run; }
    public void Append(Run run) { lock (_sync) run += run; } // expect: GFP201
    public Run Converted() { lock (_sync) return 4; } // expect: GFP201
    public void Split(Run run) { lock (_sync) (_, _) = run; } // expect: GFP201
    public void Watch(Run run, Action watcher) { lock (_sync) run.Changed += watcher; } // expect: GFP201
    public Run Primary() { lock (_sync) return new SizedRun(1); } // expect: GFP201
    public Page Default() { lock (_sync) return new LeafPage(); } // expect: GFP201
    public object Enumerated() { lock (_sync) return Pages().ToList(); } // expect: GFP201
    public Task GoesOnWithoutLock() { lock (_sync) return LoadAsync(); }

    private static IEnumerable<Page> Pages() { yield return new Page(); }
    private static async Task LoadAsync() { await Task.Yield(); Run.Pool.Rent(1); }
}
