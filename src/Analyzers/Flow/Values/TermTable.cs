using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace GfpScopes.Analyzers.Flow;

/// <summary>Gives each distinct expression of a body its term, and each constant its number.</summary>
internal sealed class TermTable
{
    private readonly Dictionary<string, Term> _spelt = [];
    private readonly Dictionary<ISymbol, Term> _variables = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<CaptureId, Term> _captureTerms = [];
    private readonly Dictionary<CaptureId, IOperation?> _captured = [];
    private readonly List<IFlowCaptureOperation> _captures = [];
    private readonly List<IOperation> _tests = [];
    private readonly Dictionary<object, long> _constants = [];
    private readonly HashSet<ControlFlowGraph> _graphs = [];
    private readonly ExpressionKeys _keys;
    private readonly IFlowClient _client;
    private int _count;

    public TermTable(IFlowClient client)
    {
        _client = client;
        _keys = new(
            operation => operation is IFlowCaptureReferenceOperation reference ? Captured(reference.Id) : null,
            client.IsWrittenElsewhere);
    }

    public void AddCaptures(ControlFlowGraph graph)
    {
        if (!_graphs.Add(graph))
            return;
        foreach (BasicBlock block in graph.Blocks)
        {
            if (block is { ConditionalSuccessor: not null, BranchValue: { } test })
                _tests.Add(test);
            foreach (IOperation operation in block.Operations)
            {
                if (operation is not IFlowCaptureOperation capture)
                    continue;
                _captured[capture.Id] = _captured.ContainsKey(capture.Id) ? null : capture.Value;
                _captures.Add(capture);
            }
        }
    }

    /// <summary>The expression behind casts, and behind any capture that has only one source.</summary>
    public IOperation Resolve(IOperation operation)
    {
        operation = operation.Unwrap();
        while (operation is IFlowCaptureReferenceOperation reference && Captured(reference.Id) is { } source)
            operation = source.Unwrap();
        return operation;
    }

    /// <summary>Whether a capture merely names a variable, so that the variable's own term can stand for it.</summary>
    public bool IsAlias(CaptureId id) => Captured(id) is { } source && Resolve(source).Variable() is not null && For(source) is not null;

    public Term For(CaptureId id, ITypeSymbol? type)
    {
        if (!_captureTerms.TryGetValue(id, out Term? term))
            _captureTerms[id] = term = Temporary(type);
        return term;
    }

    public Term For(ISymbol variable) => _variables.TryGetValue(variable, out Term? term)
        ? term
        : _variables[variable] = Intern(_keys.Spell(variable), DomainOf(variable.VariableType()));

    public Term For(ISymbol? root, bool isThis, ImmutableArray<ISymbol> members) =>
        Intern(_keys.Spell(root, isThis, members), DomainOf((members.LastOrDefault() ?? root)?.VariableType()));

    public Term? For(IOperation operation)
    {
        operation = Resolve(operation);
        if (operation is IDeclarationExpressionOperation declaration)
            operation = declaration.Expression;
        if (operation is ILocalReferenceOperation { Local.IsConst: false } or IParameterReferenceOperation)
            return For(operation.Variable()!);
        bool isCount = operation is IPropertyReferenceOperation { Property.Name: "Count" or "Length" };
        return _keys.Spell(operation) is { } key ? Intern(key, isCount ? IntSet.NotNegative : DomainOf(operation.Type)) : null;
    }

    /// <summary>A term for whether a relation holds between expressions.</summary>
    public Term? ForRelation(string relation, params IOperation[] operands) =>
        _keys.Spell(relation, operands) is { } key ? Intern(key, IntSet.Boolean) : null;

    /// <summary>
    /// A term for a test of what <c>?.</c>, <c>??</c> or <c>?:</c> gave.
    /// The graph has split those up, so it goes by the text.
    /// </summary>
    public Term? ForChoice(IOperation condition)
    {
        (IOperation? tested, IOperation? other) = condition is IBinaryOperation comparison
            ? (comparison.LeftOperand, comparison.RightOperand)
            : ((condition as IIsPatternOperation)?.Value, null);
        if (tested?.Unwrap() is not IFlowCaptureReferenceOperation chosen
            || Captured(chosen.Id) is not null
            || condition.Syntax is not (BinaryExpressionSyntax or IsPatternExpressionSyntax))
            return null;

        // A write to any name in the text must end the term, and the test of a ?: names some that no source does.
        IEnumerable<IOperation?> parts = _captures.Where(capture => capture.Id.Equals(chosen.Id)).Select(capture => capture.Value)
            .Concat(_tests.Where(test => chosen.Syntax.Span.Contains(test.Syntax.Span) && test is not IIsNullOperation));
        return ForRelation(string.Concat(condition.Syntax.DescendantTokens()), [.. parts.Append(other).OfType<IOperation>()]);
    }

    public string? Spell(IOperation operation) => _keys.Spell(operation)?.Text;

    public Term Temporary(ITypeSymbol? type = null) => new(_count++, DomainOf(type), Stability.Own, []);

    /// <summary>The one value of a constant expression, or null.</summary>
    public IntSet? ConstantOf(IOperation operation)
    {
        operation = operation.ConstantValue.HasValue ? operation : Resolve(operation);
        if (operation.Number() is { } number)
            return IntSet.Of(_client.FlagsDomain(operation.Type) is { } flags ? number & flags.Max : number);
        bool isNull = operation.ConstantValue is { HasValue: true, Value: null }
            || (operation is IDefaultValueOperation && operation.Type.IsNullable());
        if (isNull)
            return IntSet.Null;
        if (operation.ConstantValue is not { HasValue: true, Value: string text })
            return _client.ConstantOf(operation);
        if (!_constants.TryGetValue(text, out long id))
            _constants[text] = id = _constants.Count + 1;
        return IntSet.Of(id);
    }

    private IOperation? Captured(CaptureId id) => _captured.TryGetValue(id, out IOperation? source) ? source : null;

    private Term Intern(ExpressionKey key, IntSet domain)
    {
        if (!_spelt.TryGetValue(key.Text, out Term? term))
            _spelt[key.Text] = term = new(_count++, domain, key.Stability, key.Dependencies);
        return term;
    }

    private IntSet DomainOf(ITypeSymbol? type) =>
        type.IsNullable() ? PlainDomainOf(type.WithoutNullable()).Union(IntSet.Null) : PlainDomainOf(type);

    private IntSet PlainDomainOf(ITypeSymbol? type) => type switch
    {
        null or { TypeKind: TypeKind.Pointer or TypeKind.FunctionPointer } => IntSet.All,
        { SpecialType: SpecialType.System_Boolean } => IntSet.Boolean,
        { SpecialType: SpecialType.System_Byte or SpecialType.System_UInt16 or SpecialType.System_UInt32 or SpecialType.System_UInt64 } =>
            IntSet.NotNegative,
        { IsValueType: true } => _client.FlagsDomain(type) ?? IntSet.NotNull,
        _ => IntSet.All,
    };
}
