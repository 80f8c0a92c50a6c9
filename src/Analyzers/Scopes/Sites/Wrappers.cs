using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>A method that stands for one half of a NOFS or NOIO pair.</summary>
/// <param name="Half">The half.</param>
/// <param name="Parameter">For a close, the position of the parameter that takes the token.</param>
/// <param name="Field">The field of its own type that it keeps the token in, or takes it from.</param>
internal sealed record Wrapper(Half Half, int Parameter = -1, IFieldReferenceOperation? Field = null);

/// <summary>Finds the methods whose result is a save's flags or a scope object, and those that only restore what they are given.</summary>
internal sealed class Wrappers(PairTable table, SourceBodies sources)
{
    private const int MaxDepth = 3;

    private readonly NameIndex _names = new(table.ReclaimScopeNames);
    private readonly ConcurrentDictionary<(IMethodSymbol, int), Wrapper?> _known = new();
    private readonly ConcurrentDictionary<IMethodSymbol, bool> _leavesOpen = new(SymbolEqualityComparer.Default);
    private readonly Half _unknownScope = Half.Silent("scope", PairOptions.NoIo);

    public Wrapper? Of(IInvocationOperation call, CancellationToken cancel)
    {
        Wrapper? wrapper = Of(call.TargetMethod, 0, cancel);
        return wrapper?.Field is null || call.Instance is null or IInstanceReferenceOperation ? wrapper : null;
    }

    /// <summary>A scope that a call may leave open in some way that no wrapper describes.</summary>
    public Half? ScopeLeftOpenBy(IOperation call, CancellationToken cancel)
    {
        if (call.Callee() is not { } callee)
            return null;
        if (callee.ReturnType.IsNamed("GfpScopes", "MemallocScope") || callee.ReturnType.IsNamed("GfpScopes", "MemallocFlowScope"))
            return _unknownScope;

        // A local function that returns flags is followed in place.
        if (!sources.Owns(callee) || (callee.MethodKind == MethodKind.LocalFunction && callee.ReturnType.IsInteger()))
            return null;
        if (!_leavesOpen.TryGetValue(callee = callee.OriginalDefinition, out bool leavesOpen))
        {
            _leavesOpen[callee] = leavesOpen = (Mentions(callee, cancel) && ScopeKeptBy([callee], cancel) != PairOptions.None)
                || (ReferenceEquals(callee.ReturnType.ContainingAssembly, callee.ContainingAssembly) && callee.ReturnType.IsDisposable()
                    && ScopeKeptBy(callee.ReturnType.GetMembers(WellKnownMemberNames.InstanceConstructorName).OfType<IMethodSymbol>(), cancel) != PairOptions.None);
        }

        return leavesOpen ? _unknownScope : null;
    }

    /// <summary>The kind of scope that some methods open and do not keep to themselves.</summary>
    public PairOptions ScopeKeptBy(IEnumerable<IMethodSymbol> methods, CancellationToken cancel) => methods
        .Where(method => Mentions(method, cancel))
        .SelectMany(method => sources.BodyOf(method, cancel).DescendantsAndSelf())
        .Where(operation => operation.Consumer() is IArgumentOperation or IReturnOperation or IConditionalOperation { Parent: IReturnOperation } || operation.StoredIn() is IFieldSymbol or IPropertySymbol or IParameterSymbol)
        .SelectMany(table.HalvesOf)
        .Where(half => half.Role == Role.Open)
        .Aggregate(PairOptions.None, (all, half) => all | (half.Pair.Options & (PairOptions.NoFs | PairOptions.NoIo)));

    private static IFieldReferenceOperation? OwnField(IOperation? operation) =>
        operation?.Unwrap() is IFieldReferenceOperation { Instance: null or IInstanceReferenceOperation } field ? field : null;

    private bool Mentions(IMethodSymbol method, CancellationToken cancel) =>
        sources.PartsOf(method) is [{ } declared, ..] && _names.IsAnyIn(declared.SyntaxTree, declared.Span, cancel);

    // Keyed by depth too, so that recursion costs little, whichever method is asked about first.
    private Wrapper? Of(IMethodSymbol method, int depth, CancellationToken cancel)
    {
        if (!sources.Owns(method))
            return null;
        (IMethodSymbol Method, int Depth) key = (method.OriginalDefinition, depth);
        return _known.TryGetValue(key, out Wrapper? wrapper) ? wrapper : _known.GetOrAdd(key, Find(key.Method, depth, cancel));
    }

    private Wrapper? Find(IMethodSymbol method, int depth, CancellationToken cancel)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (method.MethodKind != MethodKind.Ordinary || method.IsAsync || method.IsOverridable() || depth > MaxDepth)
            return null;

        // A wrapper of a wrapper names no save, so every method that could return flags as they are gets a look.
        bool mayForward = method.ReturnType.SpecialType == SpecialType.System_UInt32;
        if ((!mayForward && !Mentions(method, cancel)) || sources.BodyOf(method, cancel) is not IMethodBodyOperation body)
            return null;

        IOperation[] own = body.Descendants().Where(operation => operation.EnclosingFunction() is null).ToArray();
        var halves = own.OfType<IInvocationOperation>().Select(call => (Call: call, Inner: HalfAt(call, depth, cancel))).Where(each => each.Inner is not null).ToArray();
        if (halves.Length == 0 || halves.Any(each => each.Inner!.Half.Pair != halves[0].Inner!.Half.Pair))
            return null;

        var saves = halves.Where(each => each.Inner!.Half.Role == Role.Open).ToArray();
        IReturnOperation[] returns = own.OfType<IReturnOperation>().ToArray();
        if ((method.ReturnType.IsInteger() || method.ReturnType.IsDisposable()) && saves.Length > 0 && returns.Length > 0
            && returns.All(each => each.ReturnedValue is { } value && saves.Any(save => IsFlagsOf(save.Call, value, own))))
        {
            return new(saves[0].Inner!.Half);
        }

        if (halves is not [var (call, inner)] || !RunsAlways(call, returns) || !inner!.Half.Pair.Has(PairOptions.Strict))
            return null;
        if (inner.Half.Role == Role.Open)
            return OwnField((call.Consumer() as ISimpleAssignmentOperation)?.Target) is { } target ? new(inner.Half, Field: target) : null;
        IOperation? token = call.Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == inner.Parameter)?.Value;
        return token.Variable() is IParameterSymbol parameter ? new(inner.Half, parameter.Ordinal) : OwnField(token) is { } source ? new(inner.Half, Field: source) : null;
    }

    private static bool IsFlagsOf(IInvocationOperation save, IOperation returned, IOperation[] body) =>
        returned.Unwrap() == save
        || (returned.Variable() is ILocalSymbol local && local.Is(save.StoredIn()) && (save.Consumer() is IVariableInitializerOperation || RunsAlways(save, []))
            && !body.Any(operation => operation is IAssignmentOperation assignment && assignment != save.Consumer() && local.Is(assignment.Target.Variable())));

    private static bool RunsAlways(IOperation call, IReturnOperation[] returns) =>
        call.Ancestors().All(outer => outer is IBlockOperation or IExpressionStatementOperation or ISimpleAssignmentOperation or IConversionOperation or IMethodBodyOperation)
        && returns.All(each => each.IsImplicit || each.Syntax.SpanStart > call.Syntax.SpanStart);

    private Wrapper? HalfAt(IInvocationOperation call, int depth, CancellationToken cancel)
    {
        if (table.HalvesOf(call).FirstOrDefault(half => half.Pair.Has(PairOptions.Strict) || (half.Pair.IsReclaimScope && half.Role == Role.Open)) is { } direct)
            return new(direct, 0);
        return call.TargetMethod.ReturnType.SpecialType == SpecialType.System_UInt32 && Of(call.TargetMethod, depth + 1, cancel) is { Field: null } inner ? inner : null;
    }
}
