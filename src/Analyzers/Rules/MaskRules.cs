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
    /// <param name="body">The body.</param>
    /// <param name="facts">Its facts, with calls.</param>
    /// <param name="entrances">What its callers hold.</param>
    /// <param name="taken">The calls that have GFP201 already.</param>
    public static IEnumerable<Diagnostic> Report(Body body, BodyFacts facts, Lazy<Entrance[]> entrances, HashSet<TextSpan> taken)
    {
        foreach (CallFacts call in facts.Calls.Where(call => !taken.Contains(call.Operation.Syntax.Span)))
        {
            int index = -1;
            foreach (IArgumentOperation argument in call.MaskArguments)
            {
                index++;
                if (argument.ArgumentKind == ArgumentKind.Explicit && MaskBits.AskedBy(call.Paths.ConvertAll(path => path.Masks[index])) is var asked and not Restriction.None
                    && Diagnose(body, call, argument, index, asked, entrances) is { } diagnostic)
                {
                    yield return diagnostic;
                }
            }
        }
    }

    /// <summary>What a fix needs to know: the scope, and the lock that it is for.</summary>
    public static Diagnostic Create(DiagnosticDescriptor rule, Location at, Restriction scope, Held? held, params object[] arguments)
    {
        ImmutableDictionary<string, string?> properties = ImmutableDictionary<string, string?>.Empty.Add(DiagnosticProperties.Scope, scope.ToString());
        return Diagnostic.Create(rule, at, held?.TakenAt is { } taken ? [taken] : null, held is null ? properties : properties.Add(DiagnosticProperties.Lock, held.Name), arguments);
    }

    public static string NameOf(Restriction scope) => scope.ToString().ToUpperInvariant();

    private static Diagnostic? Diagnose(Body body, CallFacts call, IArgumentOperation argument, int index, Restriction asked, Lazy<Entrance[]> entrances)
    {
        SyntaxNode mask = argument.Syntax is ArgumentSyntax written ? written.Expression : argument.Value.Syntax.FirstAncestorOrSelf<ArgumentSyntax>()?.Expression ?? argument.Value.Syntax;
        string full = call.Paths.TrueForAll(path => path.Masks[index].Origin == Origin.Literal) ? "Gfp.Kernel" : "the full mask";
        Restriction covered = call.Paths.Min(path => path.Cover.Sure);
        if (covered < asked)
            covered = entrances.Value.Min(entrance => entrance.Cover.Sure);
        if (covered >= asked)
            return Create(Descriptors.MaskAlreadyCovered, mask.GetLocation(), asked, null, mask.ToString(), NameOf(covered), full);

        CallPath[] bare = call.Paths.Where(path => path.Cover.Maybe < asked).ToArray();
        Entrance[] callers = entrances.Value.Where(entrance => entrance.Cover.Maybe < asked).ToArray();
        if (bare.Length == 0 || callers.Length == 0)
            return null;

        // A lock that a scope already covers is still held, but one that no scope covers is the one to name.
        Held? held = bare.Concat(call.Paths).SelectMany(path => CriticalSections.At(body, call, path)).OrderBy(each => each.Needs == Restriction.None)
            .Concat(callers.Concat(entrances.Value).Select(entrance => entrance.Held)).Concat(CriticalSections.Given(body)).FirstOrDefault(each => each is not null);
        IMethodSymbol callee = call.Operation.Callee()!;
        return Allocations.IgnoresMask(callee) ? Create(Descriptors.MaskIgnored, mask.GetLocation(), asked, held, mask.ToString(), NameOf(asked), callee.DisplayName())
            : held is not null ? Create(Descriptors.MaskStandsInForScope, mask.GetLocation(), asked, held, mask.ToString(), NameOf(asked), held.Name, full)
            : Create(Descriptors.MaskJustInCase, mask.GetLocation(), asked, null, mask.ToString(), NameOf(asked), full);
    }
}
