namespace GfpScopes.Package.Tests.Harness;

/// <summary>Parts of users' projects that several tests need.</summary>
public static class Sources
{
    public const string Net10 = "<TargetFramework>net10.0</TargetFramework>";

    /// <summary>A program that uses the runtime and the pool as the first release had them.</summary>
    public const string Engine = """
        using System;
        using System.Buffers;
        using System.Threading.Tasks;
        using GfpScopes;
        using GfpScopes.Buffers;

        using var pool = new ReclaimingPool(8192, "pages");
        var cache = new Cache { Page = pool.Rent(8192, Gfp.Kernel) };
        using IDisposable registration = pool.Register(cache);
        pool.ShrinkerFailed += (_, failure) => Console.WriteLine($"{failure.Shrinker} {failure.Exception}");

        using (Memalloc.NoFs())
            Console.WriteLine($"in a scope: {pool.TryRent(100, Gfp.Kernel, out _)}");
        using (Memalloc.FlowNoIo())
            Console.WriteLine($"in a flow: {await Task.Run(() => (int)Memalloc.Apply(Gfp.Kernel))}");
        Memalloc.NoFsRestore(Memalloc.NoFsSave());
        using (SegmentedBuffer segments = pool.RentSegments(5000, Gfp.Kernel))
            Console.WriteLine($"outside: {segments.Sequence.Length} in {segments.Segments.Count}");
        Console.WriteLine($"{pool.Name}: {pool.BytesInUse} of {pool.BudgetBytes}");

        sealed class Cache : IShrinker
        {
            public IMemoryOwner<byte> Page;

            public Gfp Needs => Gfp.Fs;

            public long Shrink(long bytes, Gfp mask)
            {
                Page.Dispose();
                return 8192;
            }
        }
        """;

    public const string EngineOutput = "in a scope: False\nin a flow: 1\noutside: 5000 in 2\npages: 0 of 8192\n";

    /// <summary>A class, in C# 7.3 and the base library only, whose one method returns with a lock held.</summary>
    public static string LeakedLock(string name, string mark = "// GFP101", string attribute = "") => $$"""
        public class {{name}}
        {
            private readonly System.Threading.ReaderWriterLockSlim _index = new System.Threading.ReaderWriterLockSlim();
            private int _count;

            {{attribute}}
            public void Add(bool full)
            {
                _index.EnterWriteLock(); {{mark}}
                if (full)
                    return;
                _count++;
                _index.ExitWriteLock();
            }
        }
        """;

    /// <summary>A type with a pair of its own, and a method that leaves the pair open.</summary>
    public static string LeakedGate(string name) => $$"""
        namespace Acme
        {
            public abstract class {{name}}
            {
                public abstract void Enter();
                public abstract void Leave();

                public static void Pass({{name}} gate, bool busy)
                {
                    gate.Enter(); // GFP101
                    if (busy)
                        return;
                    gate.Leave();
                }
            }
        }
        """;
}
