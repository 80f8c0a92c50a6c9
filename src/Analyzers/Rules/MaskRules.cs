using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP001 to GFP004: each restricted mask gets the first that applies of GFP002, GFP004, GFP003 and GFP001.</summary>
internal static class MaskRules
{
    /// <param name="sites">The body.</param>
    /// <param name="facts">Its facts, with calls.</param>
    /// <param name="entrances">What its callers hold.</param>
    /// <param name="taken">The calls that have GFP201 already.</param>
    public static IEnumerable<Diagnostic> Report(BodySites sites, BodyFacts facts, Lazy<Entrance[]> entrances, HashSet<TextSpan> taken) =>
        from call in facts.Calls
        where !taken.Contains(call.Operation.Syntax.Span)
        from mask in call.MaskArguments.Select((argument, index) =>
            (Argument: argument, Values: call.Paths.ConvertAll(path => path.Masks[index])))
        where mask.Argument.ArgumentKind == ArgumentKind.Explicit || !call.Operation.IsImplicit
        let asked = MaskBits.AskedBy(mask.Values)
        where asked != Restriction.None && !OnlyLooksUp(call.Operation, sites)
        where !MaskLookups.OnlySaysNeeds(mask.Argument.Parameter!, sites.Member.Sources, sites.Cancel)
        let diagnostic = Diagnose(sites.Body, call, Describe(call.Operation, mask.Argument, mask.Values, asked), entrances)
        where diagnostic is not null
        select diagnostic;

    /// <summary>A report with what a fix needs to know: the scope, and the lock that it is for.</summary>
    public static Report About(DiagnosticDescriptor rule, Location at, Restriction scope, Held? held) =>
        new Report(rule, at) { Subject = held?.TakenAt }
            .With(DiagnosticProperties.Scope, scope.ToString())
            .With(DiagnosticProperties.Lock, held?.Name);

    public static string NameOf(Restriction scope) => scope.ToString().ToUpperInvariant();

    private static bool OnlyLooksUp(IOperation call, BodySites sites) =>
        MaskLookups.OnlyLooksUp(call.Callee()!, sites.Member.Sources, sites.Around.Analysis.Library, sites.Cancel);

    /// <summary>A mask that is left out is reported at the call's parentheses.</summary>
    private static Mask Describe(IOperation call, IArgumentOperation argument, List<Value> values, Restriction asked)
    {
        string full = values.TrueForAll(value => value.Origin == Origin.Literal) ? "Gfp.Kernel" : "the full mask";
        if (argument.ArgumentKind != ArgumentKind.Explicit)
        {
            SyntaxNode list = call.Syntax.ChildNodes().OfType<BaseArgumentListSyntax>().FirstOrDefault() ?? call.Syntax;
            return new(list.GetLocation(), $"{argument.Parameter!.Name} = Gfp.{asked}", full, asked);
        }

        SyntaxNode mask = argument.Syntax is ArgumentSyntax written
            ? written.Expression
            : argument.Value.Syntax.FirstAncestorOrSelf<ArgumentSyntax>()?.Expression ?? argument.Value.Syntax;
        return new(mask.GetLocation(), mask.ToString(), full, asked);
    }

    private static Diagnostic? Diagnose(Body body, CallFacts call, Mask mask, Lazy<Entrance[]> entrances)
    {
        Restriction asked = mask.Asked;
        Restriction covered = call.Paths.Min(path => path.Cover.Sure);
        if (covered < asked)
            covered = entrances.Value.Min(entrance => entrance.Cover.Sure);
        if (covered >= asked)
            return About(Descriptors.MaskAlreadyCovered, mask.At, asked, null).Saying(mask.Text, NameOf(covered), mask.Full);

        CallPath[] bare = [.. call.Paths.Where(path => path.Cover.Maybe < asked)];
        Entrance[] callers = [.. entrances.Value.Where(entrance => entrance.Cover.Maybe < asked)];
        if (bare.Length == 0 || callers.Length == 0)
            return null;

        // A lock that a scope already covers is still held, but one that no scope covers is the one to name.
        Held? held = bare.Concat(call.Paths)
            .SelectMany(path => CriticalSections.At(body, call, path))
            .OrderBy(each => each.Needs == Restriction.None)
            .Concat(callers.Concat(entrances.Value).Select(entrance => entrance.Held))
            .Concat(CriticalSections.Given(body))
            .Concat(body.Operations.Where(each => each.Syntax == call.Operation.Syntax).Take(1).SelectMany(new FieldTransactions(body).At))
            .FirstOrDefault(each => each is not null);
        IMethodSymbol callee = call.Operation.Callee()!;
        if (Allocations.IgnoresMask(callee))
            return About(Descriptors.MaskIgnored, mask.At, asked, held).Saying(mask.Text, NameOf(asked), callee.DisplayName());
        if (held is not null)
            return About(Descriptors.MaskStandsInForScope, mask.At, asked, held).Saying(mask.Text, NameOf(asked), held.Name, mask.Full);
        string seen = callers.Any(entrance => entrance.IsFromOutside) ? " here (not all callers are in sight)" : "";
        return About(Descriptors.MaskJustInCase, mask.At, asked, null).Saying(mask.Text, NameOf(asked), mask.Full, seen);
    }

    /// <summary>A restricted mask at one call.</summary>
    /// <param name="At">Where to report it.</param>
    /// <param name="Text">As a message shows it.</param>
    /// <param name="Full">What to pass instead.</param>
    /// <param name="Asked">The scope that it stands for.</param>
    private sealed record Mask(Location At, string Text, string Full, Restriction Asked);
}
