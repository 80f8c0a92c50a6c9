using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Flow;

/// <summary>A text that is equal for expressions that mean the same, with what they depend on.</summary>
internal sealed record ExpressionKey(string Text, Stability Stability, IReadOnlyList<ISymbol> Dependencies);

/// <summary>Spells expressions by their symbols, so that <c>this._a</c> and <c>(object)_a</c> are one.</summary>
/// <param name="standsFor">The expression that a capture or an alias stands for, or null.</param>
/// <param name="isShared">Whether code that is not followed writes to a local.</param>
internal sealed class ExpressionKeys(Func<IOperation, IOperation?> standsFor, Func<ISymbol, bool> isShared)
{
    private const int MaxLength = 400;

    private readonly Dictionary<ISymbol, int> _ids = new(SymbolEqualityComparer.Default);
    private readonly StringBuilder _text = new();
    private List<ISymbol> _dependencies = [];
    private Stability _stability;

    /// <summary>Null if the expression has effects, or is too long to compare.</summary>
    public ExpressionKey? Spell(IOperation operation)
    {
        Reset("");
        return Append(operation) ? new(_text.ToString(), _stability, _dependencies) : null;
    }

    public ExpressionKey? Spell(string relation, params IOperation[] operands)
    {
        Reset(relation);
        return operands.All(Append) ? new(_text.ToString(), _stability, _dependencies) : null;
    }

    public ExpressionKey Spell(ISymbol variable)
    {
        Reset("");
        AppendVariable(variable, isShared(variable));
        _text.Append(')');
        return new(_text.ToString(), _stability, _dependencies);
    }

    /// <summary>The key that <c>root.a.b</c> would have, where the root is a variable, <c>this</c> or nothing.</summary>
    public ExpressionKey Spell(ISymbol? root, bool isThis, ImmutableArray<ISymbol> members)
    {
        Reset("");
        foreach (ISymbol member in members.Reverse())
            AppendVariable(member, member is not IFieldSymbol { IsReadOnly: true });
        if (root is not null)
            AppendVariable(root, isShared(root));
        _text.Append(isThis ? "this" : "").Append(')', members.Length + (isThis || root is not null ? 1 : 0));
        return new(_text.ToString(), _stability, _dependencies);
    }

    private void Reset(string relation)
    {
        _text.Clear().Append(relation);
        _dependencies = [];
        _stability = Stability.Own;
    }

    private bool Append(IOperation? operation)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (operation is null)
            return true;
        operation = operation.Unwrap();
        if (_text.Length > MaxLength)
            return false;
        if (standsFor(operation) is { } meant)
            return Append(meant);

        bool spelt = AppendHead(operation);
        _text.Append(')');
        return spelt;
    }

    private bool AppendHead(IOperation operation)
    {
        if (operation.ConstantValue.HasValue)
        {
            _text.Append('#').Append(Convert.ToString(operation.ConstantValue.Value ?? "\0", CultureInfo.InvariantCulture));
            return true;
        }

        switch (operation)
        {
            case ILocalReferenceOperation or IParameterReferenceOperation:
                ISymbol variable = operation.Variable()!;
                AppendVariable(variable, isShared(variable));
                return true;
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }:
                _text.Append("this");
                return true;
            case IFieldReferenceOperation field:
                AppendVariable(field.Field.OriginalDefinition, !field.Field.IsReadOnly);
                return Append(field.Instance);
            case IPropertyReferenceOperation property:
                AppendVariable(property.Property.OriginalDefinition, shared: true);
                return Append(property.Instance) && AppendArguments(property.Arguments);
            case IInvocationOperation call:
                AppendSymbol(call.TargetMethod);
                if (call.TargetMethod.ContainingType?.SpecialType is not (SpecialType.System_Enum or SpecialType.System_String))
                    _stability = Stability.Call;
                return Append(call.Instance) && AppendArguments(call.Arguments);
            case IArrayElementReferenceOperation element:
                _text.Append('[');
                Widen(Stability.Shared);
                return Append(element.ArrayReference) && element.Indices.All(Append);
            case IBinaryOperation binary:
                _text.Append('b').Append((int)binary.OperatorKind).Append(' ');
                return Append(binary.LeftOperand) && Append(binary.RightOperand);
            case IUnaryOperation unary:
                _text.Append('u').Append((int)unary.OperatorKind).Append(' ');
                return Append(unary.Operand);
            case ITupleBinaryOperation tuples:
                _text.Append('t').Append((int)tuples.OperatorKind).Append(' ');
                return Append(tuples.LeftOperand) && Append(tuples.RightOperand);
            case ITupleOperation tuple:
                return tuple.Elements.All(Append);
            case IDelegateCreationOperation function:
                _text.Append(function.Syntax.ToString());
                return true;
            case ITypeOfOperation typeOf:
                AppendSymbol(typeOf.TypeOperand);
                return true;
            case IDefaultValueOperation { Type: { } type }:
                AppendSymbol(type);
                return true;
            case IConversionOperation { OperatorMethod: { } method } conversion:
                AppendSymbol(method);
                return Append(conversion.Operand);
            default:
                return false;
        }
    }

    private bool AppendArguments(ImmutableArray<IArgumentOperation> arguments) => arguments.All(AppendArgument);

    private bool AppendArgument(IArgumentOperation argument) =>
        argument.Parameter?.RefKind == RefKind.Out ? argument.Value is IDiscardOperation : Append(argument.Value);

    private void AppendVariable(ISymbol variable, bool shared)
    {
        AppendSymbol(variable);
        _dependencies.Add(variable);
        if (shared)
            Widen(Stability.Shared);
    }

    private void AppendSymbol(ISymbol symbol)
    {
        if (!_ids.TryGetValue(symbol, out int id))
            _ids[symbol] = id = _ids.Count;
        _text.Append('$').Append(id).Append('(');
    }

    private void Widen(Stability stability) => _stability = stability > _stability ? stability : _stability;
}
