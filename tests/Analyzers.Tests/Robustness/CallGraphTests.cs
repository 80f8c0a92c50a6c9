using static GfpScopes.Analyzers.Tests.Robustness.Sources;

namespace GfpScopes.Analyzers.Tests.Robustness;

public sealed class CallGraphTests
{
    private const string Allocate = "pool.Rent(1, Gfp.Kernel);";

    [Theory]
    [InlineData("void M0(int n) { if (n > 0) M0(n - 1); LEAF }")]
    [InlineData("void M0(int n) { M1(n); } void M1(int n) { if (n > 0) M0(n - 1); M2(n); } void M2(int n) { M1(n); LEAF }")]
    [InlineData("void M0(int n) { Even(n); void Even(int k) { if (k > 0) Odd(k - 1); } void Odd(int k) { Even(k - 1); LEAF } }")]
    [InlineData("void M0(int n) => Grow<int>(n); void Grow<T>(int n) { if (n > 0) Grow<T[]>(n - 1); LEAF }")]
    public async Task Follows_recursion_under_a_reclaim_lock(string methods)
    {
        await CheckUnderLockAsync(methods.Replace("LEAF", Allocate, StringComparison.Ordinal), allocates: true);
        await CheckUnderLockAsync(methods.Replace("LEAF", "", StringComparison.Ordinal), allocates: false);
    }

    [Fact]
    public Task Follows_a_chain_of_10000_methods() =>
        CheckUnderLockAsync(Repeat(9_999, i => $"void M{i}(int n) => M{i + 1}(n);\n") + $"void M9999(int n) => {Allocate}", allocates: true);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public Task Follows_a_tangle_of_cycles(bool allocates)
    {
        const int Count = 1_000;
        var random = new Random(1);
        string methods = Repeat(Count, i =>
            $"void M{i}(int n) {{ if (n > 0) {{ M{random.Next(Count)}(n - 1); M{(i + 1) % Count}(n - 1); }} {(allocates && i == Count - 1 ? Allocate : "")} }}\n");
        return CheckUnderLockAsync(methods, allocates);
    }

    [Fact]
    public Task Ends_on_wrappers_masks_and_callers_that_refer_to_each_other() => Verdicts.CheckAsync("""
        using GfpScopes;
        using GfpScopes.Buffers;
        class Cycles(ReclaimingPool pool)
        {
            static readonly Gfp First = Second;
            static readonly Gfp Second = First;

            uint Begin(int n) => n > 0 ? BeginAgain(n - 1) : Memalloc.NoFsSave();
            uint BeginAgain(int n) => Begin(n);
            void Ping(int n) { if (n > 0) Pong(n - 1); pool.Rent(1, First); }
            void Pong(int n)
            {
                Ping(n);
                pool.Rent(1, Gfp.NoFs); // expect: GFP001
            }

            public void Run() => Ping(3);
        }
        """).WaitAsync(HangLimit);

    [Fact]
    public Task Follows_a_long_chain_to_learn_whether_a_call_throws() => Verdicts.CheckAsync($$"""
        using GfpScopes;
        static class Chain
        {
            static void Run()
            {
                uint saved = Memalloc.NoFsSave(); // expect: GFP102
                M0();
                Memalloc.NoFsRestore(saved);
            }

            {{Repeat(3_000, i => $"static void M{i}() => M{i + 1}();\n")}}
            static void M3000() => throw new System.IO.IOException();
        }
        """).WaitAsync(HangLimit);

    private static Task CheckUnderLockAsync(string methods, bool allocates) => Verdicts.CheckAsync($$"""
        using GfpScopes;
        using GfpScopes.Buffers;
        class Cache(ReclaimingPool pool)
        {
            [ReclaimLock(Gfp.Fs)] readonly object _lock = new();

            public void Run()
            {
                lock (_lock)
                    M0(3); {{(allocates ? "// expect: GFP201" : "")}}
            }

            {{methods}}
        }
        """).WaitAsync(HangLimit);
}
