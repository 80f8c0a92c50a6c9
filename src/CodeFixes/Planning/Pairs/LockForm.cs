using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>Replaces the halves of a monitor or a <c>Lock</c> with the statement that means the same.</summary>
internal static class LockForm
{
    public static IEnumerable<Plan> Plans(PairUse use)
    {
        if (use.Opens is not [var open] || LockedObject(open) is not { } locked || PairUse.OwnStatement(open) is not { } opening
            || StatementRange.Of(opening) is not { IsEmbedded: false } place)
        {
            yield break;
        }

        var flow = new HalfFlow(use);
        if (HandOver.IsPossible(use) || HasEffects(locked) || use.HasHelper)
            yield break;
        foreach (Extent extent in Extent.From(place.First, use, flow)
            .Concat(place.Rest.Take(1).SelectMany(next => Extent.InsideTry(next, use, flow))))
        {
            if (extent.EarlyCloses().Length > 0
                || extent.Range.Statements.Any(statement => Syntax.Awaits(statement) || Syntax.Yields(statement))
                || Directives.DisabledCodeMentions(opening, extent.Range.Span, ["await", "yield"]))
            {
                continue;
            }

            Removal removal = use.NewRemoval();
            removal.Reuse(locked);
            removal.Remove([opening, .. use.Closes.Select(close => PairUse.OwnStatement(close)!)]);
            if (HalfFlow.ResultOf(open, use.Model) is { } taken && removal.RemainingUses(taken, opening).Any())
                continue;

            var edit = new SourceEdit(opening);
            StatementRange range = extent.Trimmed(removal);
            if (use.NewHoisting(removal).Hoist(edit, range) is not { } hoisted)
                continue;
            var block = new BlockText($"lock ({locked})") { Declarations = hoisted, ReplacesFirst = range.Contains(opening) };
            if (Blocks.Wrap(edit, range, block))
            {
                new RemovalWriter(edit, removal, range).Write();
                yield return new Plan("Use a lock statement", edit) { Settles = use.Halves };
            }
        }
    }

    // The halves evaluate it twice, and the statement would do so once.
    private static bool HasEffects(SyntaxNode locked) =>
        locked.DescendantNodesAndSelf()
            .Any(node => node is InvocationExpressionSyntax || (node is IdentifierNameSyntax name && Names.IsWrite(name)));

    // On a Lock, the statement takes the Lock itself and not its monitor.
    private static SyntaxNode? LockedObject(Site open)
    {
        if (open.Operation is not IInvocationOperation { TargetMethod.Name: "Enter" } call)
            return null;
        if (Syntax.HasRemarks(call.Syntax, call.Syntax.Span))
            return null;
        if (IsThreadingType(call.TargetMethod.ContainingType, "Lock"))
            return call.Instance is { IsImplicit: false } instance && call.Arguments.IsEmpty ? instance.Syntax : null;
        if (!IsThreadingType(call.TargetMethod.ContainingType, "Monitor")
            || call.Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == 0) is not { } first)
            return null;
        static bool IsLocalFlag(IArgumentOperation argument) =>
            argument is { Parameter.Ordinal: 1, Value: ILocalReferenceOperation };
        if (call.Arguments.Length > 1 && !call.Arguments.Any(IsLocalFlag))
            return null;
        IOperation value = first.Value is IConversionOperation { IsImplicit: true } conversion ? conversion.Operand : first.Value;
        return IsThreadingType(value.Type, "Lock") ? null : value.Syntax;
    }

    private static bool IsThreadingType(ITypeSymbol? type, string name) =>
        type?.Name == name && type.ContainingNamespace?.ToDisplayString() == "System.Threading";
}
