using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Rules;

/// <summary>Words a finding in its pair's own terms: what it is about, what is wrong, and what to do.</summary>
internal static class PairMessages
{
    public static object[] For(Finding finding)
    {
        Site site = finding.Site;
        if (site.Pair.IsUndeclared)
            return UndeclaredMessages.For(finding);
        Words words = Words.For(site.Pair);
        Site subject = site.IsOpen || finding.Other is null || finding.Fault == Fault.OutOfOrder ? site : finding.Other;
        string block = site.Pair.IsReclaimScope ? "use a scope block" : $"{words.Close} in a finally block";
        (string problem, string advice) = finding.Fault switch
        {
            Fault.OpenAtExit => ($"is still {words.Open} {Exit(finding.Witness, "when")}", block),
            Fault.TokenDiscarded => ("can never be restored, because its flags are discarded", block),
            Fault.TokenOverwritten when finding.Other is { IsOpen: true } second =>
                ($"is still {words.Open} when line {Line(second.Syntax)} overwrites it", "give each its own block"),
            Fault.TokenOverwritten => ($"is still {words.Open} when the loop comes round", block),
            Fault.FieldNeverRestored => ("is never restored", "restore it where the work ends, or use a scope block"),
            Fault.OpenedAgainInFinally =>
                ($"is {words.Opened} again in this finally block, and never {words.Closed}", $"call '{CloseOf(site)}' here"),
            Fault.OpenedAgainInDispose => ($"is {words.Opened} again in Dispose, and never {words.Closed}", $"call '{CloseOf(site)}' here"),
            Fault.NeverClosed => ($"is never {words.Closed}: the lock is private, and no member is left to do it", block),
            Fault.NeverEnded =>
                ($"is never {words.Closed}, and no caller can tell whether it was {words.Opened}",
                    $"call '{CloseOf(site)}' where it succeeded"),
            Fault.HeldOnFailure =>
                ($"is still {words.Open} {Exit(finding.Witness)}, and another path returns the same without it",
                    $"{words.Close} before that return"),
            Fault.HeldBeforeHandOver =>
                ($"stays {words.Open} {Exit(finding.Witness)}, before it is handed over",
                    $"{words.Close} in a catch block"),
            Fault.SkippedByCloser => ($"stays {words.Open} {Exit(finding.Witness)}", $"{words.Close} in a finally block there"),
            Fault.OtherKind when finding.Taken is { } taken =>
                ($"is {words.Closed} here, but the guard takes the {taken.Name}", $"call '{taken.Definitions[0].Close.Member}'"),
            Fault.OpenOnException or Fault.LenientOnException => ($"stays {words.Open} {Exit(finding.Witness)}", block),
            Fault.ConstantToken => ($"is {words.Closed} with a constant", $"pass what '{OpenOf(subject)}' returned"),
            Fault.ChangedToken => ($"is {words.Closed} with a changed value", $"pass what '{OpenOf(subject)}' returned, as it is"),
            Fault.OtherKind when site.Pair.Has(PairOptions.Value) =>
                ($"is put back with '{site.Variable?.Name}', which holds another setting", $"write '{subject.Variable?.Name}' back"),
            Fault.OtherKind when finding.Other is { } open =>
                ($"is {words.Closed} with '{site.Operation.Callee()?.DisplayName()}'", $"call '{CloseOf(open)}'"),
            Fault.OtherKind =>
                ($"is not of the kind that '{site.Operation.Callee()?.DisplayName()}' restores", "call the restore that matches the save"),
            Fault.OtherToken =>
                ($"is {words.Closed} with '{site.Variable?.Name}', which is used up",
                    $"pass what '{OpenOf(subject)}' on line {Line(subject.Syntax)} returned"),
            Fault.ClosedTwice =>
                ($"is {words.Closed} twice on some path",
                    $"{words.Close} once, {(site.Pair.IsReclaimScope ? "with a scope block" : "in a finally block")}"),
            Fault.MayNotBeOpen => NotOpen(finding.Other, words, site.Pair.IsReclaimScope),
            Fault.OutOfOrder =>
                ($"is {words.Closed} while the {finding.Other!.Pair.Name} from line {Line(finding.Other.Syntax)} is still {words.Open}",
                    "close them in reverse order"),
            Fault.HeldAcrossSuspension when finding.Witness is YieldStatementSyntax =>
                ("belongs to a thread, and is held across 'yield return'", $"{words.Close} before yielding"),
            Fault.HeldAcrossSuspension => ("belongs to a thread, and is held across 'await'",
                site.Pair.IsReclaimScope
                    ? "use a flow scope"
                    : $"{words.Close} first{(site.Pair.Has(PairOptions.Lock) ? ", or use SemaphoreSlim" : "")}"),
            Fault.NotDisposed when finding.Other is { IsOpen: false } =>
                ($"is not disposed {Exit(finding.Witness)}", "put it in a 'using'"),
            Fault.NotAwaited => ($"is never {words.Closed}, as the 'using' disposes only the task", "await the call"),
            Fault.NotDisposed => ("is never disposed", "put it in a 'using'"),
            _ when site.Pair.IsReclaimScope || !finding.Other!.Operation.IsInFinally() =>
                ($"is {words.Closed} by hand", block),
            _ => ($"is {words.Closed} by hand", "use a lock statement"),
        };
        if (finding is { Site.IsOpen: true, Other: { IsOpen: false } close, Fault: Fault.OpenAtExit or Fault.OpenOnException }
            && !site.Pair.IsReclaimScope
            && close.Operation.IsInFinally())
        {
            string closeName = close.Operation.Callee()?.DisplayName() ?? CloseOf(site);
            advice = $"make sure that every path reaches the '{closeName}' on line {Line(close.Syntax)}";
        }

        string named = finding is { Fault: Fault.OtherKind, Other: null, Taken: null }
            ? $"The scope saved in '{site.Variable?.Name}'"
            : Subject(subject);
        return [named, problem, advice];
    }

    public static string Subject(Site site)
    {
        if (site.Pair.IsUndeclared)
            return UndeclaredMessages.Subject(site);
        bool needsNoArticle = site.Pair.IsReclaimScope || site.Pair.Name.StartsWith("'", StringComparison.Ordinal);
        string name = needsNoArticle ? site.Pair.Name : "The " + site.Pair.Name;
        if (ObjectOf(site) is { } receiver)
            return $"{name} on '{receiver}'";
        if (site.Variable is { } variable)
            return $"{name} {(site.Is(SiteTraits.ScopeObject) ? "in" : "saved in")} '{variable.Name}'";
        return name;
    }

    /// <summary>The lock as the body spells it, or what it gives to the helper that knows the lock.</summary>
    private static string? ObjectOf(Site site)
    {
        if (site.Resource.Receiver is { } receiver)
            return receiver.IsImplicit ? "this" : Quotes.Of(receiver.Syntax);
        if (site.Pair.IsReclaimScope)
            return null;
        return site.Through is { } through and not IInstanceReferenceOperation ? Quotes.Of(through.Syntax) : site.Resource.Holder?.Name;
    }

    private static (string, string) NotOpen(Site? open, Words words, bool isScope)
    {
        if (open?.Is(SiteTraits.CanFail) == true)
        {
            return ($"is {words.Closed} even if the attempt on line {Line(open.Syntax)} failed",
                $"test its result, and {words.Close} only on success");
        }

        if (open?.Is(SiteTraits.CanThrow) == true && open.Operation.AncestorsInFunction().Any(outer => outer is ITryOperation))
            return ($"is {words.Closed} even if the wait on line {Line(open.Syntax)} threw", "move the wait above the try");

        string state = open is null
            ? $"it is not {words.Open}"
            : $"line {Line(open.Syntax)} has not run, or it is already {words.Closed}";
        string advice = isScope ? "use a scope block" : $"{words.Close} only where it was {words.Opened}";
        return ($"is {words.Closed} on a path where {state}", advice);
    }

    public static string Exit(SyntaxNode? witness, string condition = "if") => witness switch
    {
        null => "at the end of the method",
        ReturnStatementSyntax => $"at the return on line {Line(witness)}",
        BreakStatementSyntax or ContinueStatementSyntax or GotoStatementSyntax =>
            $"at the {witness.GetFirstToken().Text} on line {Line(witness)}",
        VariableDeclaratorSyntax or UsingStatementSyntax => $"if the 'using' on line {Line(witness)} throws",
        ThrowStatementSyntax or ThrowExpressionSyntax => $"at the throw on line {Line(witness)}",
        YieldStatementSyntax { Expression: null } => $"at the yield break on line {Line(witness)}",
        YieldStatementSyntax => $"if the caller stops at the yield return on line {Line(witness)}",
        ArrowExpressionClauseSyntax or LambdaExpressionSyntax => "at the end of the method",
        _ => $"{condition} '{Quotes.OfThrower(witness)}' on line {Line(witness)} throws",
    };

    private static string OpenOf(Site site) =>
        site.IsOpen ? site.Operation.Callee()?.DisplayName() ?? "" : site.Pair.Definitions[0].Open.Member;

    private static string CloseOf(Site open) => open.Pair.Definitions[0].Close.Member;

    public static int Line(SyntaxNode node) => node.GetLocation().GetMappedLineSpan().StartLinePosition.Line + 1;

    private sealed record Words(string Open, string Opened, string Closed, string Close)
    {
        public static Words For(Pair pair) =>
            pair.IsReclaimScope ? new("open", "saved", "restored", "restore it")
            : pair.Has(PairOptions.Lock) ? new("held", "taken", "released", "release it")
            : pair.Has(PairOptions.Value) ? new("changed", "changed", "put back", "put it back")
            : new("open", "opened", "closed", "close it");
    }
}
