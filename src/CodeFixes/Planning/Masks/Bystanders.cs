using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>What a new scope would do to the other allocations under it, from best to worst.</summary>
internal enum Harm
{
    None,

    /// <summary>It covers code that cannot be seen, such as a delegate.</summary>
    Possible,

    /// <summary>It restricts an allocation that its author left wider.</summary>
    Certain,
}

/// <summary>A mask restricts one allocation, and a scope restricts all. This finds the ones that would lose by that.</summary>
/// <param name="context">The finding that the scope is for.</param>
/// <param name="kind">The kind of scope.</param>
/// <param name="findings">The findings in the code, which tell what the analyzer knows of each mask.</param>
internal sealed class Bystanders(FixContext context, string kind, IReadOnlyCollection<Diagnostic> findings)
{
    private readonly SourceCalls _calls = new(context);

    /// <summary>The harm to some code and to all that it calls.</summary>
    public Harm In(IReadOnlyCollection<SyntaxNode> code)
    {
        if (code.Count == 0)
            return Harm.None;
        var bounds = new MaskBounds(context, Syntax.MemberOf(code.First()));
        Reached reached = _calls.From(code, operation => !IsMeantToBeCovered(operation) && !IsCovered(operation, bounds));
        return reached.Operations.Select(operation => HarmTo(operation, bounds))
            .Append(reached.IsAll ? Harm.None : Harm.Possible).Max();
    }

    /// <summary>Whether the code itself, without its callees, has an allocation with a wider mask.</summary>
    public bool HasWiderAllocation(SyntaxNode code)
    {
        var bounds = new MaskBounds(context, Syntax.MemberOf(code));
        return _calls.OperationsIn(code).Any(operation => HarmTo(operation, bounds) == Harm.Certain);
    }

    private static IEnumerable<IArgumentOperation> MasksOf(IOperation call) =>
        call.Children.OfType<IArgumentOperation>()
            .Where(argument => RuntimeApi.IsMask(argument.Parameter?.OriginalDefinition.Type));

    private bool IsCovered(IOperation operation, MaskBounds bounds) =>
        SourceCalls.CalleeOf(operation) is not null && !MaskBounds.IsWiderThan(kind, bounds.AllowedAt(operation.Syntax));

    // The scope is there for what such a callee allocates. MaskLifetime speaks for a callee that has no source.
    private bool IsMeantToBeCovered(IOperation call) =>
        SourceCalls.CalleeOf(call) is { } callee && (IsUnsafeUnderLock(call) || (MasksOf(call).Any() && IsOpaque(callee)));

    private bool IsOpaque(IMethodSymbol callee) =>
        RuntimeApi.HasAttribute(callee, "IgnoresGfpMask") || _calls.TargetsOf(callee).Length == 0;

    private bool IsUnsafeUnderLock(IOperation call) => FindingAt(call.Syntax)?.Id == RuleIds.ReclaimUnderLock;

    private Harm HarmTo(IOperation call, MaskBounds bounds)
    {
        if (SourceCalls.CalleeOf(call) is not { } callee || IsUnsafeUnderLock(call))
            return Harm.None;

        // Only an allocator asks Memalloc.Apply, and a MemoryPool may be a reclaiming one.
        bool isPool = callee.Name == "Rent" && callee.ContainingType.Name is "ReclaimingPool" or "MemoryPool";
        bool isUnsure = callee.ContainingType.Name is "Memalloc" or "MemoryPool";
        int[] masks = [.. MasksOf(call).Select(mask => BitsOf(mask, bounds))];
        if (masks.Length == 0 && (isPool || RuntimeApi.HasAttribute(callee, "MayReclaim")))
            masks = [MaskBounds.Kernel];
        if (!masks.Any(mask => MaskBounds.IsWiderThan(kind, mask & bounds.AllowedAt(call.Syntax))))
            return Harm.None;
        return isUnsure ? Harm.Possible : Harm.Certain;
    }

    private int BitsOf(IArgumentOperation mask, MaskBounds bounds)
    {
        string? asked = FindingAt((mask.Syntax as ArgumentSyntax)?.Expression ?? mask.Value.Syntax)?.Properties
            .GetValueOrDefault(DiagnosticProperties.Scope);
        return bounds.Of(mask.Value) ?? (asked is null ? MaskBounds.Kernel : MaskBounds.AllowedIn(asked));
    }

    private Diagnostic? FindingAt(SyntaxNode node) =>
        findings.FirstOrDefault(finding => finding.Location == node.GetLocation());
}
