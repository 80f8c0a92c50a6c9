using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Masks;

/// <summary>
/// What a compilation shows of its transactions: the scopes that they carry, and the fields that keep them.
/// Immutable.
/// </summary>
internal sealed class Transactions
{
    private const int MostEnders = 64;

    private readonly Dictionary<ISymbol, PairOptions> _scopes = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, List<(ISymbol Field, bool Starts)>> _changes = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> _fields = new(SymbolEqualityComparer.Default);
    private readonly List<SyntaxNode> _mentions = [];

    private Transactions()
    {
    }

    public Transactions(ISymbol[] marked, SourceBodies sources, Dispatch dispatch, PairTable table, CancellationToken cancel)
    {
        Usages usages = new(sources, cancel);
        Origins origins = new(sources, cancel);
        INamedTypeSymbol[] types = [.. marked.OfType<INamedTypeSymbol>().SelectMany(type => dispatch.SubtypesOf(type).Prepend(type))];
        foreach (INamedTypeSymbol type in types)
            _scopes[type] = ScopesInFields(type, sources, origins, table);
        foreach (INamedTypeSymbol contract in types.Where(type => type.IsAbstract))
        {
            PairOptions[] each = [.. dispatch.SubtypesOf(contract).Where(type => !type.IsAbstract).Select(ScopeOf)];
            _scopes[contract] |= each.Length == 0 ? PairOptions.None : each.Aggregate((all, one) => all & one);
        }

        IEnumerable<ISymbol> fields = usages.Of(types.Select(type => type.Name))
            .SelectMany(usages.DeclaredWith)
            .Where(symbol => symbol is IFieldSymbol or IPropertySymbol)
            .Where(field => Allocations.NeededUnder(field.VariableType()) != Restriction.None);
        foreach (ISymbol field in fields.Where(_fields.Add))
            NoteChanges(field, usages, cancel);
    }

    public static Transactions None { get; } = new();

    /// <summary>Whether no field keeps a transaction.</summary>
    public bool IsEmpty => _fields.Count == 0;

    /// <summary>The names that may call a method which starts a transaction in a field.</summary>
    public IReadOnlyList<SyntaxNode> Mentions => _mentions;

    /// <summary>Whether a use of a field disposes its transaction, lets go of it, or hands it to code that may.</summary>
    public static bool MayEnd(IOperation use) => use.IsChanged()
        ? !Starts(use)
        : use.Consumer() switch
        {
            IInvocationOperation call => MayEndItself(call),
            IConditionalAccessOperation access => access.WhenNotNull is IInvocationOperation call && MayEndItself(call),
            IArgumentOperation { Parent: { } call } => call.Arguments().Length == 1,
            var other => other is IUsingOperation or IVariableInitializerOperation or IAssignmentOperation,
        };

    public static bool Starts(IOperation use) =>
        use.Parent is IAssignmentOperation write
        && write.Target == use
        && write.Value.Unwrap() is IObjectCreationOperation or IInvocationOperation or IAwaitOperation;

    /// <summary>The scopes that an instance keeps open for as long as it lives.</summary>
    public PairOptions ScopeOf(ITypeSymbol? type) =>
        type is not null && _scopes.TryGetValue(type.OriginalDefinition, out PairOptions scopes) ? scopes : PairOptions.None;

    public bool IsField(ISymbol? symbol) => symbol is not null && _fields.Contains(symbol);

    /// <summary>Whether an operation names such a field, or calls a method that changes one.</summary>
    public bool IsTouchedBy(IOperation operation) =>
        !IsEmpty && ((operation is IMemberReferenceOperation && IsField(operation.Variable())) || ChangesBy(operation.Callee()).Any());

    /// <summary>The fields in which a method always starts a transaction, or may end one.</summary>
    public IEnumerable<(ISymbol Field, bool Starts)> ChangesBy(IMethodSymbol? method) =>
        method is not null && _changes.TryGetValue(method.OriginalDefinition, out List<(ISymbol, bool)>? changes) ? changes : [];

    /// <summary>Such as a commit or a rollback: it is told nothing, and gives nothing back.</summary>
    private static bool MayEndItself(IInvocationOperation call) =>
        call.TargetMethod.ReturnType.Awaited() is null or { SpecialType: SpecialType.System_Boolean }
        && call.Arguments.All(argument => argument.Parameter?.Type.Name is "CancellationToken" or "Boolean");

    private static PairOptions ScopesInFields(INamedTypeSymbol type, SourceBodies sources, Origins origins, PairTable table)
    {
        IEnumerable<PairOptions> opened =
            from member in type.AndBases().Where(sources.Owns).SelectMany(each => each.OriginalDefinition.GetMembers())
            from field in member is IMethodSymbol { MethodKind: MethodKind.Constructor } made ? made.Parameters.Cast<ISymbol>() : [member]
            where field.VariableType().WithoutNullable()?.Name is "MemallocFlowScope" or "IDisposable" or "UInt32"
            from value in origins.Of(field)
            from half in table.HalvesOf(value)
            select half.Pair.Options & (PairOptions.NoFs | PairOptions.NoIo);
        return opened.Aggregate(PairOptions.None, (all, one) => all | one);
    }

    private static IMethodSymbol? MethodAround(IOperation use, CancellationToken cancel) =>
        use.Ancestors().LastOrDefault()?.Owner(cancel) as IMethodSymbol;

    private static bool AlwaysRuns(IOperation use) => use.Ancestors().All(outer => outer
        is IAssignmentOperation or IExpressionStatementOperation or IReturnOperation
        or IBlockOperation or ILockOperation or IMethodBodyOperation);

    private void NoteChanges(ISymbol field, Usages usages, CancellationToken cancel)
    {
        IOperation[] uses = [.. usages.Of(field)];
        List<IMethodSymbol> MethodsOf(IEnumerable<IOperation> some) =>
        [
            .. some.Select(use => MethodAround(use, cancel))
                .OfType<IMethodSymbol>()
                .Distinct<IMethodSymbol>(SymbolEqualityComparer.Default),
        ];

        // Callers in the same type end it too. Those further away are seen at their call.
        List<IMethodSymbol> enders = MethodsOf(uses.Where(MayEnd));
        for (int next = 0; next < enders.Count && next < MostEnders; next++)
        {
            IEnumerable<IOperation> calls = usages.MayName(enders[next])
                .Where(name => name.Qualified() == name && field.Locations.Any(place => place.SourceTree == name.SyntaxTree))
                .Select(name => usages.Bind(name, enders[next]))
                .OfType<IOperation>();
            enders.AddRange([.. MethodsOf(calls).Where(caller => !enders.Exists(caller.Is))]);
        }

        List<IMethodSymbol> starters = MethodsOf(uses.Where(use => Starts(use) && AlwaysRuns(use)));
        starters.RemoveAll(method => method.MethodKind != MethodKind.Ordinary || method.IsAsync || enders.Exists(method.Is));
        _mentions.AddRange(starters.SelectMany(usages.MayName));
        foreach (IMethodSymbol method in enders.Concat(starters))
        {
            if (!_changes.TryGetValue(method, out List<(ISymbol, bool)>? changes))
                _changes[method] = changes = [];
            changes.Add((field, starters.Contains(method)));
        }
    }
}
