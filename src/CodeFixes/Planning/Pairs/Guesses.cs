using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>Finds the faulty locks and settings that could be mended in two ways, of which a fix knows only one.</summary>
internal static class Guesses
{
    public const string OpenIsRight = "that the open is the right call";

    /// <returns>What a fix would take for granted, or null.</returns>
    public static string? About(PairUse use) =>
        ((string?[])[AboutPaths(use), AboutHelpers(use)]).OfType<string>().ToList() is [_, ..] guesses
            ? string.Join(" and ", guesses)
            : null;

    /// <summary>Nothing says that such a pair must balance, so every fix of one is a guess.</summary>
    public static string AboutUndeclared(Site half) => half.Pair.Basis switch
    {
        Basis.SavedValue => $"that {half.Pair.Name} is always to be put back",
        Basis.BusyFlag => $"that {half.Pair.Name} is always to be reset",
        Basis.MatchingNames => $"that each {half.Pair.Name} needs one '{half.Pair.Definitions[0].Close.Member}'",
        _ => "that nothing uses it afterwards",
    };

    // Any fix changes the paths that a close runs on, and with it whatever else the close does.
    private static string? AboutHelpers(PairUse use)
    {
        // A scope must always end, and the work of its two wrappers is taken to be a pair as well.
        bool isWrappedScope = use.Pair.IsReclaimScope && use.Opens.All(HelperCalls.DoesMore);
        if (!isWrappedScope && use.Closes.FirstOrDefault(HelperCalls.DoesMore) is { } close)
            return $"that all the work of '{SourceCalls.CalleeOf(close.Operation)?.Name}' belongs to the close";

        Site[] guards = [.. use.Opens.Where(open => Guards.IsGuard(open, use.Context))];
        if (!guards.All(guard => Guards.OnlyCloses(guard, use.Context)))
            return "that all the work of 'Dispose' belongs to the close";
        return use.Closes.IsEmpty && guards.Any(guard => Guards.HasOtherCloser(guard, use.Context))
            ? "that no other method is meant to close it"
            : null;
    }

    // A scope is never meant to outlive its method.
    private static string? AboutPaths(PairUse use)
    {
        if (use.Pair.IsReclaimScope || use.Has(Fault.HandWritten))
            return null;

        var path = new MainPath(use);
        if (use.Has(Fault.OtherKind) && MayHaveWrongOpen(use))
            return OpenIsRight;
        if (path.MayKeepPairOpen())
            return "that it is not meant to stay open on success";
        if (use.Has(Fault.ClosedTwice, Fault.MayNotBeOpen) && MayLackReturnAfterClose(use, path))
            return "that no return is missing after the first close";
        if (use.Has(Fault.ClosedTwice, Fault.MayNotBeOpen) && use.Closes.Length > 1 && HasRoomToGrow(use))
            return "that the second release is not meant to add a slot";
        if (use.Has(Fault.MayNotBeOpen) && GoesOnAfterFailedOpen(use))
            return "that the code may go on when the open fails";
        return null;
    }

    // A write lock is enough for any body. A weaker one is enough for a body that only reads.
    private static bool MayHaveWrongOpen(PairUse use)
    {
        if (!use.Pair.Has(PairOptions.Lock))
            return use.Pair.Has(PairOptions.Value);
        if (use.Opens.All(open => open.Operation is IInvocationOperation
            { TargetMethod.Name: "EnterWriteLock" or "TryEnterWriteLock" or "AcquireWriterLock" }))
        {
            return false;
        }

        IEnumerable<Step> body = new HalfFlow(use).Steps.Where(step => step.Reach.MayBeOpen);
        return !Effects.OnlyRead(body, use.Context, trustsFunctions: true);
    }

    // "if (bad) { Exit(); Warn(); } Store(); Exit();" throws at the second exit. Mended, it stores the bad value quietly.
    private static bool MayLackReturnAfterClose(PairUse use, MainPath path)
    {
        var flow = new HalfFlow(use);
        return use.Closes.Where(first => path.IsConditional(first.Syntax)).Select(flow.After).Any(closed =>
            flow.Steps.Any(step => step.Reach.Has(closed) && step.Reach.MayBeOpen && IsWork(step))
            || use.Closes.Any(second => flow.Before(second).Has(closed) && !IsInFinally(second.Syntax)));
    }

    // The same, where the return is missing after a wait that has timed out.
    private static bool GoesOnAfterFailedOpen(PairUse use) =>
        use.Opens.Any(open => open.Is(SiteTraits.CanFail))
        && new HalfFlow(use, followsExceptions: false).Steps
            .Any(step => step.Reach.Has(Reach.Skipped) && step.Reach.MayBeOpen && IsWork(step)
                && step.Position < use.Closes.Last().Syntax.SpanStart);

    // A semaphore that is made with a maximum above its count, as by "new(1, 4)", is meant to be given more slots.
    private static bool HasRoomToGrow(PairUse use) =>
        use.Pair.Has(PairOptions.Signal)
        && ((use.Opens[0].Resource.Receiver as IMemberReferenceOperation)?.Member ?? use.Opens[0].Resource.Path.Members.LastOrDefault())
            is { } member
        && Declarations.Of(member.ContainingType, use.Model.Compilation)
            .SelectMany(part => part.DescendantNodes().OfType<BaseObjectCreationExpressionSyntax>())
            .Where(creation => NameGiven(creation) == member.Name)
            .Any(creation => creation.ArgumentList?.Arguments is [var count, var most]
                && !SyntaxFactory.AreEquivalent(count.Expression, most.Expression));

    private static string? NameGiven(ExpressionSyntax value) => value.Parent switch
    {
        EqualsValueClauseSyntax clause => clause.EqualsToken.GetPreviousToken().ValueText,
        AssignmentExpressionSyntax assignment => assignment.Left.GetLastToken().ValueText,
        _ => null,
    };

    private static bool IsWork(Step step) => step.Footprint != Footprint.Local && !step.IsHidden && !IsInFinally(step.Node);

    private static bool IsInFinally(SyntaxNode node) => node.Ancestors().OfType<FinallyClauseSyntax>().Any();
}
