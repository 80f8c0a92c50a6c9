using System.Globalization;
using GfpScopes.Analyzers.Rules;
using GfpScopes.Analyzers.Tests.Hosts;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Tests;

/// <summary>What the cases under tests/Cases/undeclared cannot show: messages, the option, and that a guess stays in its body.</summary>
public sealed class UndeclaredPairTests
{
    [Theory]
    [InlineData("GuardFlagStaysSetAfterEarlyReturn", "'_sorting' is reset on line 21, but not at the return on line 19; reset it in a finally block")]
    [InlineData("BusyPropertyStaysSetWhenCatchSwallows", "'Working' is reset on line 20, but not if 'upload' on line 19 throws; reset it in a finally block")]
    [InlineData("SavedFieldIsNotPutBackOnEarlyReturn", "'_margin' is put back on line 16, but not at the return on line 14; put it back in a finally block")]
    [InlineData("BatchIsNotEndedOnEarlyReturn", "'view.BeginBatch' is matched by 'EndBatch' on line 22, but not at the return on line 20; call 'EndBatch' in a finally block")]
    [InlineData("PinnedHandleIsNeverFreed", "The handle in 'pin' never leaves the method, and is never released; call 'Free' in a finally block")]
    [InlineData("RentedArrayIsReturnedInTryAndInFinally", "The rented array in 'chunk' is released twice on some path; release it once, in a finally block")]
    public async Task A_message_says_what_the_pair_rests_on(string name, string message) =>
        Assert.Equal(message, Assert.Single(await Compile(name).AnalyzeAsync()).GetMessage(CultureInfo.InvariantCulture));

    [Theory]
    [InlineData("GuardFlagStaysSetAfterEarlyReturn", 0)]
    [InlineData("SavedFieldIsNotPutBackOnEarlyReturn", 0)]
    [InlineData("BatchIsNotEndedOnEarlyReturn", 0)]
    [InlineData("PinnedHandleIsNeverFreed", 1)]
    public async Task The_option_switches_off_all_but_the_catalogued_pairs(string name, int left)
    {
        Assert.Single(await AnalyzeAsync(name, "gfp_infer_pairs", "true"));
        Assert.Equal(left, (await AnalyzeAsync(name, "gfp_infer_pairs", "false")).Length);
    }

    [Fact]
    public async Task The_reason_for_a_silence_is_given_on_request()
    {
        Diagnostic silence = Assert.Single(await AnalyzeAsync("BusyFlags", "gfp_explain_silence", "true"), found => Says(found, "'_loading'"));

        Assert.True(Says(silence, "other code resets the flag"));

        static bool Says(Diagnostic found, string text) => found.GetMessage(CultureInfo.InvariantCulture).Contains(text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("MatchingNames")]
    [InlineData("OwnedValues")]
    public void No_method_becomes_a_helper_through_such_a_pair(string name) => Assert.Empty(new CompilationRules(Compile(name), [], default).Helpers);

    [Fact]
    public Task An_inferred_half_can_still_throw_under_a_lock() => Verdicts.CheckAsync("""
        interface IView { void BeginBatch(); void EndBatch(); }
        class Page(IView view, System.Threading.SemaphoreSlim gate)
        {
            void Apply()
            {
                gate.Wait(); // expect: GFP102
                view.BeginBatch();
                view.EndBatch();
                gate.Release();
            }
        }
        """);

    private static CSharpCompilation Compile(string name) => Compilations.Create(CaseTests.Read(Path.Combine("undeclared", name + ".cs")));

    private static async Task<Diagnostic[]> AnalyzeAsync(string name, string option, string value)
    {
        AnalyzerOptions options = new([], new Settings((_, key) => key == option ? value : null));
        return [.. await Compile(name).WithAnalyzers(Compilations.Analyzers, options).GetAnalyzerDiagnosticsAsync()];
    }
}
