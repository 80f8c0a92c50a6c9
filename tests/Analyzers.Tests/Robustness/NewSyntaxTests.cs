namespace GfpScopes.Analyzers.Tests.Robustness;

/// <summary>The analyzer is built against Roslyn 4.0.1, so later syntax reaches it as operations that it has never heard of.</summary>
public sealed class NewSyntaxTests
{
    private const string Prelude = """
        using System;
        using System.Runtime.CompilerServices;
        using System.Threading;
        using GfpScopes;
        using GfpScopes.Buffers;
        interface IDevice { int Read(); }
        class Box { public int Value; }

        """;

    private const string Leak = "uint s = Memalloc.NoFsSave(); if (p) return; Memalloc.NoFsRestore(s);";

    [Theory]
    [InlineData("static class E { extension(Box box) { public void Run(bool p) { BODY } } }")]
    [InlineData("static class E { extension<T>(T[]) { public static void Run(bool p) { BODY } } }")]
    [InlineData("static class E { extension(Box box) { public bool On { set { bool p = value; BODY } } } }")]
    [InlineData("class C { bool On { get; set { bool p = field; field = value; BODY } } }")]
    [InlineData("class C(bool p) { void Run() { BODY } }")]
    [InlineData("class C { public void operator +=(bool p) { BODY } }")]
    [InlineData("partial class C { public partial C(bool p); public partial C(bool p) { BODY } }")]
    [InlineData("partial class C { public partial bool On { set; } public partial bool On { set { bool p = value; BODY } } }")]
    [InlineData("partial class C(bool p) { partial event Action E; partial event Action E { add { BODY } remove { } } }")]
    [InlineData("file class C { delegate void D(ref bool p); D _run = (ref p) => { BODY }; }")]
    public async Task Checks_new_kinds_of_body(string declaration)
    {
        await CheckAsync(declaration.Replace("BODY", Leak, StringComparison.Ordinal) + " // expect: GFP101");
        await CheckAsync(declaration.Replace("BODY", "uint s = Memalloc.NoFsSave(); Memalloc.NoFsRestore(s);", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("box?.Value = 1;", "")]
    [InlineData("box?.Value += device.Read();", "GFP102")]
    [InlineData("int[] all = [1, device.Read(), .. items];", "GFP102")]
    [InlineData("if (items is [1, .., var last]) _work = last;", "")]
    [InlineData("if (items is [_, ..]) return;", "GFP101")]
    [InlineData("delegate*<void> copy = pointer;", "")]
    [InlineData("pointer();", "GFP102")]
    [InlineData("_slot = _work >>> 1;", "")]
    [InlineData("ReadOnlySpan<byte> name = \"page\"u8;", "")]
    [InlineData("Log($\"read {device.Read()}\");", "GFP102")]
    [InlineData("_work = box.Size;", "GFP102")]
    [InlineData("_work = Plain;", "")]
    [InlineData("_work = Lazy;", "GFP102")]
    [InlineData("_work = nameof(Span<>).Length;", "")]
    public Task Knows_what_new_expressions_can_do_inside_a_pair(string statement, string rule) => CheckAsync($$"""
        static class Extensions { extension(Box box) { public int Size => box.Value > 0 ? box.Value : throw new InvalidOperationException(); } }
        [InterpolatedStringHandler]
        struct Handler
        {
            public Handler(int length, int count, out bool wanted) => wanted = length > count;
            public bool AppendLiteral(string text) => true;
            public bool AppendFormatted(int value) => true;
        }
        unsafe ref struct Subject
        {
            ref int _slot;
            int _work;
            int Plain { get; set; }
            int Lazy => field > 0 ? field : field = Console.Read();
            static void Log(Handler message) { }
            void Run(IDevice device, Box box, int[] items, delegate*<void> pointer)
            {
                uint saved = Memalloc.NoFsSave(); // expect: {{rule}}
                {{statement}}
                Memalloc.NoFsRestore(saved);
            }
        }
        """);

    [Theory]
    [InlineData("class C(bool p) { void Run() { uint s = 0; if (p) s = Memalloc.NoFsSave(); if (p) Memalloc.NoFsRestore(s); } }")]
    [InlineData("class C { uint[] Begin() { uint s = Memalloc.NoFsSave(); return [s]; } }")]
    [InlineData("class C { public uint Saved; static void Begin(C c) { c?.Saved = Memalloc.NoFsSave(); } void End() => Memalloc.NoFsRestore(Saved); }")]
    [InlineData("ref struct C { ref uint _saved; void Begin() => _saved = Memalloc.NoFsSave(); void End() => Memalloc.NoFsRestore(_saved); }")]
    [InlineData("class C { uint Saved { get => field; set => field = value; } void Begin() => Saved = Memalloc.NoFsSave(); void End() => Memalloc.NoFsRestore(Saved); }")]
    public Task Is_silent_where_new_syntax_guards_a_pair_or_carries_its_flags_away(string declaration) => CheckAsync(declaration);

    [Fact]
    public Task Knows_the_lock_type_and_sees_allocations_in_new_syntax() => CheckAsync("""
        static class Extensions { extension(ReclaimingPool pool) { public object Page() => pool.Rent(4096); } }
        partial class Cache(ReclaimingPool pool)
        {
            [ReclaimLock(Gfp.Fs)] readonly Lock _index = new();
            readonly Lock _other = new();
            object _page;

            private partial void Fill();
            private partial void Fill() => pool.Rent(1);

            public void Grow(Cache next)
            {
                lock (_index)
                {
                    object[] pages = [pool.Rent(1)]; // expect: GFP201
                    next?._page = pool.Rent(1); // expect: GFP201
                    pool.Page(); // expect: GFP201
                    Fill(); // expect: GFP201
                }

                using (_index.EnterScope())
                    pool.Rent(1); // expect: GFP201
                lock (_other)
                    pool.Rent(1, Gfp.NoFs); // expect: GFP003
            }

            public void Leak(bool p)
            {
                _other.Enter(); // expect: GFP101
                if (p)
                    return;
                _other.Exit();
            }
        }
        """);

    private static Task CheckAsync(string declarations) => Verdicts.CheckAsync(Prelude + declarations);
}
