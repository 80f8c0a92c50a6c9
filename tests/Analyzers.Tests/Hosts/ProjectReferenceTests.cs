using Microsoft.CodeAnalysis.Emit;

namespace GfpScopes.Analyzers.Tests.Hosts;

/// <summary>A build sees another project as a reference assembly, and an editor sees its source. Both get the marked warnings.</summary>
public sealed class ProjectReferenceTests
{
    private const string Usings = """
        using System; using System.Collections.Generic; using System.Threading; using System.Threading.Tasks;
        using GfpScopes; using GfpScopes.Buffers;

        """;

    private const string Library = """
        public abstract class Guarded
        {
            protected readonly SemaphoreSlim Gate = new(1, 1);
            protected readonly SemaphoreSlim Signal = new(0);
            protected void Lock() => Gate.Wait();
            protected void Unlock() => Gate.Release();
            public int Auto { get; set; }
            public int Computed => Auto + 1;
        }
        public record Point(int X);
        public interface IStore { void Put(ReclaimingPool pool); }
        public sealed class Store : IStore { [MayReclaim] public void Put(ReclaimingPool pool) => pool.Rent(1); }
        public sealed class IdleStore : IStore { public void Put(ReclaimingPool pool) { } }
        public static class Tools
        {
            public static readonly Gfp Mask = Gfp.NoFs;
            public static readonly TimeSpan Forever = TimeSpan.FromMilliseconds(-1);
            public static void Nothing() { }
            public static void Fail() => throw new InvalidOperationException();
            public static void Give(SemaphoreSlim gate) => gate.Release();
            public static void Log(object what) { }
            public static async Task LaterAsync() => await Task.Yield();
            public static void Rent(ReclaimingPool pool) => pool.Rent(1);
            [MayReclaim] public static void RentAndSaySo(ReclaimingPool pool) => pool.Rent(1);
            public static uint Save() => Memalloc.NoFsSave();
        }
        public sealed class Latch
        {
            [Saves("latch")] public void Enter() { }
            [Saves("latch", "thread")] private void EnterHere() { }
            [Restores("latch")] public void Leave() { }
        }
        """;

    public static IEnumerable<object[]> Members =>
        from member in (string[])
        [
            "void M() { Gate.Wait(); if (_early) { Unlock(); return; } Gate.Release(); }",
            "void M() { if (!Gate.Wait(0)) Lock(); Gate.Release(); }",
            "void M() { _own.Wait(); if (_early) { Tools.Give(_own); return; } _own.Release(); }",
            "bool M() { Gate.Wait(); if (_early) return true; Gate.Release(); return false; }",
            "void M() { Gate.Wait(); if (_early) return; Gate.Release(); } // expect: GFP101",
            "void M() { Signal.Wait(); if (_early) return; Signal.Release(); } // expect: GFP101",
            "void M() { _own.Wait(); if (_early) { Unlock(); return; } _own.Release(); } // expect: GFP101",
            "void M() { _own.Wait(); if (_early) { Tools.Log(_own); return; } _own.Release(); } // expect: GFP101",
            "void M() { _own.Wait(); Tools.Nothing(); _own.Release(); } // expect: GFP102",
            "void M() { _own.Wait(); _ = Tools.LaterAsync(); _own.Release(); } // expect: GFP102",
            "void M() { _own.Wait(); if (_early) Tools.Fail(); _own.Release(); } // expect: GFP102",
            "void M() { _own.Wait(); Auto = Computed; _own.Release(); }",
            "void M() { _own.Wait(Tools.Forever); _own.Release(); } // expect: GFP104",
            "void M(Point p) { uint saved = Memalloc.NoFsSave(); Auto = Auto + p.X; Memalloc.NoFsRestore(saved); }",
            "void M() { uint saved = Memalloc.NoFsSave(); Auto = Computed; Memalloc.NoFsRestore(saved); } // expect: GFP102",
            "void M() { Tools.Save(); }",
            "void M() { pool.Rent(1, Tools.Mask); }",
            "void M() { lock (_pages) Tools.Rent(pool); }",
            "void M() { lock (_pages) Tools.RentAndSaySo(pool); } // expect: GFP201",
            "void M(IStore store) { lock (_pages) store.Put(pool); } // expect: GFP201",
            "void M(IdleStore store) { lock (_pages) store.Put(pool); }",
            "async Task M(Latch latch) { latch.Enter(); try { await Task.Yield(); } finally { latch.Leave(); } }",
        ]
        from asSource in (bool[])[false, true]
        select new object[] { member, asSource };

    [Theory]
    [MemberData(nameof(Members))]
    public Task Gets_its_marked_warnings(string member, bool asSource)
    {
        Compilation library = Compilations.Create(Usings + Library).WithAssemblyName("Library").ThrowIfBroken();
        string app = $$"""
            public sealed class Job(ReclaimingPool pool) : Guarded
            {
                [ReclaimLock(Gfp.Fs)] private readonly object _pages = new();
                private readonly SemaphoreSlim _own = new(1, 1);
                private bool _early;
                {{member}}
            }
            """;
        return Verdicts.CheckAsync(Usings + app, [.. Compilations.WithRuntime, asSource ? library.ToMetadataReference() : ReferenceAssemblyOf(library)]);
    }

    private static PortableExecutableReference ReferenceAssemblyOf(Compilation library)
    {
        using var image = new MemoryStream();
        Assert.True(library.Emit(image, options: new EmitOptions(metadataOnly: true, includePrivateMembers: false)).Success);
        return MetadataReference.CreateFromImage(image.ToArray());
    }
}
