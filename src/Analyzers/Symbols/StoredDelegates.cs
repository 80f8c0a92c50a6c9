namespace GfpScopes.Analyzers.Symbols;

/// <summary>
/// Follows delegates into and out of fields, events, lists and <c>Lazy</c> values. A field that is assigned from a
/// parameter counts only if one place passes it: of a type with many uses, the code does not tell which object has which.
/// </summary>
internal sealed class StoredDelegates(SourceBodies sources, Dispatch dispatch, CancellationToken cancel)
{
    private readonly Origins _origins = new(sources, cancel);

    /// <summary>The delegate that an operation invokes, or the <c>Lazy</c> whose factory it may run.</summary>
    public static IOperation? RunBy(IOperation call) =>
        Delegates.IsInvocation(call) || MayRunFactory(call) ? call.Instance() : null;

    /// <summary>The functions in source that a field, an event or a kept parameter can hold, also as items.</summary>
    /// <param name="member">The variable.</param>
    /// <param name="ofAnyObject">Whether the call is made on every object of its type, as reclaim's is.</param>
    public IMethodSymbol[] In(ISymbol member, bool ofAnyObject)
    {
        IEnumerable<IOperation[]> assigned = member switch
        {
            IEventSymbol => [],
            IParameterSymbol => [[.. _origins.Of(member)]],
            _ => _origins.GivenTo(member).Select(Origins),
        };
        IEnumerable<IOperation> injected = assigned.Where(values => values.Length == 1 || ofAnyObject).SelectMany(values => values);
        IEnumerable<IOperation> uses = member is IParameterSymbol ? [] : sources.ReferencesAnywhere(member, cancel);
        IEnumerable<IOperation> added = uses.Select(AddedAt).OfType<IOperation>().SelectMany(Origins);
        IEnumerable<IMethodSymbol> found = injected.Concat(added).Select(FunctionIn).OfType<IMethodSymbol>().Where(sources.Owns);
        IEnumerable<IMethodSymbol> named = member is IParameterSymbol ? [] : Delegates.TargetsOf(member, sources, cancel);
        return [.. named.Union<IMethodSymbol>(found, SymbolEqualityComparer.Default)];
    }

    /// <summary>The fields, properties, events and constructors' parameters that a new delegate can end up in.</summary>
    public IEnumerable<ISymbol> HoldersOf(IOperation creation)
    {
        IEnumerable<ISymbol> parameters = creation.Consumer() is IArgumentOperation { Parameter.Ordinal: int ordinal, Parent: { } call }
            ? dispatch.TargetsOf(call).SelectMany(target => target.Parameters.Skip(ordinal).Take(1))
            : [];
        List<ISymbol> passedTo = new Spread(sources, dispatch, cancel).From([.. parameters], []).Holders;
        IEnumerable<IOperation> uses = passedTo.OfType<IParameterSymbol>().SelectMany(new Usages(sources, cancel).Of);
        return uses.Append(creation).Select(StorageOf).Concat(passedTo)
            .OfType<ISymbol>()
            .Where(holder => holder is IFieldSymbol or IPropertySymbol or IEventSymbol or { ContainingSymbol.Name: ".ctor" });
    }

    /// <summary>The calls that run a delegate from where it is stored, with null for each use that may run it out of sight.</summary>
    public IEnumerable<IOperation?> InvocationsOf(IOperation creation)
    {
        if (StorageOf(creation) is not ({ } holder and (IFieldSymbol or IPropertySymbol or IEventSymbol)) || !sources.Owns(holder))
            return [null];
        IEnumerable<IOperation?> calls =
            from use in sources.ReferencesAnywhere(holder, cancel)
            where !use.IsChanged() && use.Consumer() is not (IEventAssignmentOperation or IBinaryOperation or IIsPatternOperation)
            let call = use.Parent is IConditionalAccessOperation access ? access.WhenNotNull : use.Parent
            select call is not null && RunBy(call) is not null ? call : null;

        // Only its own type can raise an event.
        return holder is not IEventSymbol && holder.IsVisibleOutside() ? calls.Append(null) : calls;
    }

    private static bool IsLazy(ITypeSymbol? type) => type.IsNamed("System", "Lazy");

    /// <summary>Whether it reads the <c>Value</c> of a <c>Lazy</c>, other than under <c>if (lazy.IsValueCreated)</c>.</summary>
    private static bool MayRunFactory(IOperation read) =>
        read is IPropertyReferenceOperation { Property.Name: "Value", Instance: { } lazy }
        && IsLazy(lazy.Type)
        && !read.AncestorsInFunction().Any(outer =>
            outer.Parent is IConditionalOperation { Condition: IPropertyReferenceOperation { Property.Name: "IsValueCreated" } test } choice
            && choice.WhenTrue == outer
            && test.Instance.Variable().Is(lazy.Variable()));

    private static IMethodSymbol? FunctionIn(IOperation value) => value is IObjectCreationOperation lazy && IsLazy(lazy.Type)
        ? Delegates.FunctionOf(lazy.Arguments.FirstOrDefault()?.Value)
        : Delegates.FunctionOf(value.Parent as IDelegateCreationOperation ?? value);

    private static IOperation? AddedAt(IOperation use) => use.Parent switch
    {
        IEventAssignmentOperation { Adds: true } handler => handler.HandlerValue,
        ICompoundAssignmentOperation { OperatorKind: BinaryOperatorKind.Add } handler => handler.Value,
        IInvocationOperation { TargetMethod.Name: "Add", Arguments: [var item] } => item.Value,
        _ => null,
    };

    private static ISymbol? StorageOf(IOperation value) => value.Consumer() switch
    {
        IEventAssignmentOperation { EventReference: IEventReferenceOperation raised } => raised.Event.OriginalDefinition,
        ICompoundAssignmentOperation added => added.Target.Variable(),
        IArgumentOperation { Parent: IObjectCreationOperation lazy } when IsLazy(lazy.Type) => lazy.StoredIn(),
        IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "Add" } added } => added.Instance.Variable(),
        _ => value.StoredIn(),
    };

    private IOperation[] Origins(IOperation value) => value.Variable() is { } variable ? [.. _origins.Of(variable)] : [value];
}
