using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Reclaim;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Rules;

/// <summary>The cheap tests that keep nearly every body from being walked.</summary>
internal sealed class Triage(ScopeAnalysis analysis, Shrinkers shrinkers)
{
    private readonly NameIndex _triggers = new(analysis.Halves.Table.Triggers);
    private readonly bool _hasLibrary = analysis.Halves.Table.Uses(LibraryUse.Masks);

    /// <summary>Whether a walk could find fault with the body's pairs. Most pairs need both halves for that.</summary>
    public static bool HasPairs(Body body)
    {
        List<Body> bodies = body.Member.Bodies.FindAll(each => each.Reporter == body);
        return bodies.SelectMany(each => each.Halves).GroupBy(use => use.Half.Pair).Any(uses =>
        {
            Pair pair = uses.Key;
            HalfUse[] opens = uses.Where(use => use.Half.Role == Role.Open).ToArray();
            int closes = uses.Count(use => use.Half.Role == Role.Close);
            if (pair.Has(PairOptions.Value))
                return closes > 1;
            return !pair.IsSilent && (pair.Has(PairOptions.Strict) || (opens.Length > 0
                && (bodies.Exists(each => each.Halves.Exists(use => use.Half.Role == Role.Close && use.Half.Pair.Family == pair.Family))
                    || opens.Any(open => open.Operation.IsInFinally() || (open.Operation.Type?.Awaited()).IsDisposable())
                    || pair.Has(PairOptions.Scope) || (pair.Has(PairOptions.Thread) && (body.IsAsync || body.IsIterator)))));
        });
    }

    public bool MayMatter(IOperation root, CancellationToken cancel)
    {
        if (root is not (IMethodBodyBaseOperation or IBlockOperation or IFieldInitializerOperation or IPropertyInitializerOperation))
            return false;
        if (!_hasLibrary && !_triggers.IsAnyIn(root.Syntax, cancel))
            return false;

        List<HalfUse>? halves = null;
        foreach (IOperation operation in root.Descendants())
        {
            switch (operation.Kind)
            {
                case OperationKind.Invocation or OperationKind.PropertyReference or OperationKind.ObjectCreation or OperationKind.Await:
                    analysis.Halves.Collect(operation, halves ??= [], cancel);
                    if (halves.Count > 0 && halves.Exists(use => use.Half.Role == Role.Close || !use.Half.Pair.Has(PairOptions.Value)))
                        return true;
                    break;
                case OperationKind.Argument when _hasLibrary && Allocations.IsMask((IArgumentOperation)operation):
                case OperationKind.Lock when _hasLibrary:
                    return true;
            }
        }

        return false;
    }

    /// <summary>Whether a mask or reclaim rule could apply, so that the walk must note what is open at each call.</summary>
    public bool WantsCalls(Body body, CancellationToken cancel)
    {
        if (!_hasLibrary)
            return false;
        if (body.Operations.Exists(operation => operation is IArgumentOperation argument && Allocations.IsMask(argument) && argument.Value.Number() != MaskBits.Kernel.Set.Min))
            return true;
        IOperation[] opens = body.Member.Bodies.Where(each => each.Reporter == body || each == body).SelectMany(each => each.Halves)
            .Where(use => use.Half.Role == Role.Open && use.Half.Pair.Has(PairOptions.Lock)).Select(use => use.Operation).ToArray();
        if (body.Halves.Exists(use => use.Guarded is not null))
            return true;
        IOperation[] locks = [.. body.LockStatements.Select(statement => statement.LockedValue), .. opens, .. opens.Select(open => open.Instance() ?? open.Arguments().FirstOrDefault()?.Value).OfType<IOperation>()];
        return locks.Length > 0
            && (locks.Any(each => CriticalSections.Of(each, each.Syntax, body.Member).Needs != Restriction.None) || locks.Any(each => shrinkers.PathsTo(each.Syntax, cancel).Any()));
    }
}
