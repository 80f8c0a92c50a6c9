using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>What the analyzer's summaries tell of the halves that are calls to the user's own methods.</summary>
internal static class HelperCalls
{
    public static Summary? SummaryOf(IMethodSymbol? method, FixContext context) =>
        method is not null && context.Rules.Helpers.TryGetValue(method.Definition(), out Summary? summary) ? summary : null;

    /// <returns>Null for a half that is declared, rather than read from its source.</returns>
    public static Summary? SummaryOf(Site half, FixContext context) =>
        half.Is(SiteTraits.Helper) ? SummaryOf(SourceCalls.CalleeOf(half.Operation), context) : null;

    /// <summary>Whether a helper's call, with its receiver and arguments, does anything but open and close.</summary>
    public static bool DoesMore(Site half) =>
        half.Is(SiteTraits.DoesMore)
        || (half.Is(SiteTraits.Helper) && half.Operation.Descendants()
            .Any(part => part is IInvocationOperation or IAssignmentOperation or IIncrementOrDecrementOperation));

    /// <summary>The other halves that the same call makes.</summary>
    public static IEnumerable<Site> Siblings(Site half, BodyFacts facts) =>
        half.Is(SiteTraits.Helper) ? facts.Sites.Where(other => other != half && other.Operation == half.Operation) : [];

    /// <summary>Whether a close can move as one statement: all else that it closes was opened by the same call as this.</summary>
    public static bool CanMove(Site close, BodyFacts facts)
    {
        HashSet<SyntaxNode> OpensOf(Site site) =>
            [.. facts.Matches.Where(match => match.Close == site).Select(match => match.Open.Syntax)];

        return !close.Is(SiteTraits.OnlyOnFailure) && Siblings(close, facts)
            .All(other => !other.IsOpen && other.Resource != close.Resource && OpensOf(other).SetEquals(OpensOf(close)));
    }

    /// <summary>The call that undoes a helper's open and does nothing else, if the helper's type has exactly one.</summary>
    public static string? CloseOf(Site open, FixContext context)
    {
        if (open is not { Operation: IInvocationOperation call, Syntax: InvocationExpressionSyntax syntax }
            || open.Is(SiteTraits.HasToken | SiteTraits.DoesMore) || DoesMore(open) || Syntax.NameOf(syntax) is not { } name
            || syntax.ArgumentList.Arguments.Any(argument => argument.NameColon is not null))
        {
            return null;
        }

        IMethodSymbol opener = call.TargetMethod.Definition();
        IOperation[] values = [.. call.Arguments.Select(argument => argument.Value)];
        if (OnlyChange(opener, ordinal => values[ordinal].Number(), context) is not { Kind: ChangeKind.Opens } opened)
            return null;

        string[] written = [.. syntax.ArgumentList.Arguments.Select(argument => argument.ToString())];
        int receivers = opener.IsExtensionMethod && context.Model.GetSymbolInfo(syntax).Symbol
            is IMethodSymbol { ReducedFrom: not null } ? 1 : 0;
        List<string> calls = [];
        foreach (IMethodSymbol other in opener.ContainingType.GetMembers().OfType<IMethodSymbol>())
        {
            int count = other.Parameters.Length - receivers;
            if (!TakesFirstArgumentsOf(other, opener) || count < 0 || count > written.Length
                || !context.Model.IsAccessible(syntax.SpanStart, other))
            {
                continue;
            }

            // The helper itself is its own close if it takes a switch, as in "LockForRead(false)".
            int flipped = other.Is(opener)
                ? Array.FindIndex(values, value => value is ILiteralOperation { ConstantValue.Value: bool, IsImplicit: false })
                : -1;
            long? ValueAt(int ordinal) => ordinal == flipped ? 1 - values[ordinal].Number() : values[ordinal].Number();
            if (OnlyChange(other, ValueAt, context) is not { } closed || !Undoes(closed, opened))
                continue;
            IEnumerable<string> arguments = written.Take(count)
                .Select((text, index) => index + receivers != flipped ? text : ValueAt(flipped) == 1 ? "true" : "false");
            calls.Add($"{Names.Of(other)}({string.Join(", ", arguments)})");
        }

        return calls is [var only]
            ? syntax.SyntaxTree.GetText().ToString(TextSpan.FromBounds(syntax.SpanStart, name.SpanStart)) + only
            : null;
    }

    // A close that returns a task would need an await.
    private static bool TakesFirstArgumentsOf(IMethodSymbol close, IMethodSymbol open) =>
        close.MethodKind == MethodKind.Ordinary && !close.ReturnType.IsTask() && close.IsStatic == open.IsStatic
        && close.Parameters.Length <= open.Parameters.Length
        && close.Parameters.All(each => each.RefKind == RefKind.None && each.Type.Is(open.Parameters[each.Ordinal].Type));

    // The one thing that a method does whenever it returns, given its constant arguments.
    private static Change? OnlyChange(IMethodSymbol method, Func<int, long?> valueAt, FixContext context)
    {
        if (SummaryOf(method, context) is not { DoesNothingElse: true, Maybe.IsEmpty: true } summary)
            return null;

        bool IsPossible(ParameterValue given) => valueAt(given.Ordinal) is not { } value || IntSet.Of(value).IsSubsetOf(given.Set);
        Change?[] changes =
        [
            .. summary.Outcomes.Where(outcome => !outcome.Throws && outcome.Given.All(IsPossible))
                .Select(outcome => outcome.Changes is [var only] ? only : null).Distinct(),
        ];
        return changes is [{ Carrier: Carrier.None } change] ? change : null;
    }

    // Each method has its own parameters, so those are compared by position.
    private static bool Undoes(Change close, Change open) =>
        close.Kind == ChangeKind.Closes && close.Pair == open.Pair
        && (close.Path.Variable as IParameterSymbol)?.Ordinal == (open.Path.Variable as IParameterSymbol)?.Ordinal
        && close.Path with { Variable = open.Path.Variable } == open.Path;
}
