using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP101 to GFP108: one diagnostic for each finding.</summary>
internal static class PairRules
{
    public static IEnumerable<Diagnostic> Report(BodyFacts facts)
    {
        ILookup<Site, Site> closes = facts.Matches.ToLookup(match => match.Open, match => match.Close);
        foreach (Finding finding in facts.Findings)
        {
            if (finding.Fault == Fault.HandWritten && !HasShorterForm(facts.Owner, finding.Site, closes[finding.Site].ToArray()))
                continue;
            bool isSuspension = finding.Fault == Fault.HeldAcrossSuspension;
            Location at = isSuspension ? SuspensionAt(finding.Witness!) : finding.Site.Syntax.GetLocation();
            Location? exit = finding.Witness?.GetLocation()
                ?? (finding.Fault is Fault.OpenAtExit or Fault.NotDisposed ? facts.Syntax.GetLastToken().GetLocation() : null);
            Location?[] related = isSuspension ? [finding.Site.Syntax.GetLocation()] : [exit, finding.Other?.Syntax.GetLocation()];
            IEnumerable<Location> elsewhere = related.OfType<Location>().Where(place => place != at).Distinct();
            yield return Diagnostic.Create(DescriptorOf(finding.Fault), at, elsewhere, PairMessages.For(finding));
        }
    }

    private static DiagnosticDescriptor DescriptorOf(Fault fault) => fault switch
    {
        Fault.OpenOnException or Fault.HeldBeforeHandOver or Fault.SkippedByCloser => Descriptors.NotRestoredOnException,
        Fault.ConstantToken or Fault.ChangedToken or Fault.OtherKind or Fault.OtherToken => Descriptors.MismatchedRestore,
        Fault.ClosedTwice or Fault.MayNotBeOpen => Descriptors.RestoreWithoutSave,
        Fault.OutOfOrder => Descriptors.RestoreOutOfOrder,
        Fault.HeldAcrossSuspension => Descriptors.HeldAcrossSuspension,
        Fault.HandWritten or Fault.LenientOnException or Fault.LenientAtExit => Descriptors.UseScopeBlock,
        Fault.NotDisposed or Fault.NotAwaited => Descriptors.ScopeNotDisposed,
        _ => Descriptors.NotRestored,
    };

    /// <summary>
    /// The graph ties the hidden awaits of <c>await foreach</c> and <c>await using</c>
    /// to other syntax than their keyword.
    /// </summary>
    private static Location SuspensionAt(SyntaxNode suspension) => suspension is AwaitExpressionSyntax or YieldStatementSyntax
        ? suspension.GetLocation()
        : suspension.FirstAncestorOrSelf<StatementSyntax>()?.GetFirstToken().GetLocation() ?? suspension.GetLocation();

    /// <summary>A scope object or a <c>lock</c> statement is shorter than try/finally, and try/finally is safer than nothing.</summary>
    private static bool HasShorterForm(ISymbol owner, Site open, Site[] closes)
    {
        if (!closes.Any(close => close.Operation.IsInFinally()))
            return !open.Pair.Has(PairOptions.Lenient) || closes.Length > 1;
        return open.Pair.IsReclaimScope ? AllowsScopeObject(owner, open) : closes.Length == 1 && IsLockStatement(open, closes[0]);
    }

    /// <summary>A ref struct can be in a <c>using</c> from C# 8, and in an async method or an iterator from C# 13.</summary>
    private static bool AllowsScopeObject(ISymbol owner, Site open)
    {
        var version = (int)((CSharpParseOptions)open.Syntax.SyntaxTree.Options).LanguageVersion;
        return version >= 1300 || (version >= 800 && owner is not IMethodSymbol { IsAsync: true }
            && !open.Operation.AncestorsInFunction().Last().Descendants().Any(operation => operation.Kind == OperationKind.YieldReturn));
    }

    private static bool IsLockStatement(Site open, Site close) =>
        open.Operation.Callee() is { Name: "Enter" } enter
            && (enter.ContainingType.IsNamed("Threading", "Monitor") || enter.ContainingType.IsNamed("Threading", "Lock"))
        && open.Syntax.Parent is ExpressionStatementSyntax { Parent: BlockSyntax } entering
        && close.Syntax.FirstAncestorOrSelf<FinallyClauseSyntax>() is { Block.Statements.Count: 1, Parent: TryStatementSyntax attempt }
        && (entering.NextStatement() == attempt
            || (attempt.Catches.Count == 0 && attempt.Block.Statements.FirstOrDefault() == entering));
}
