// A test that throws has failed already, so only other methods are told to use a finally.
using System;
using System.Globalization;

namespace FailingTestNeedsNoFinally;

[AttributeUsage(AttributeTargets.Method)]
public sealed class TestAttribute : Attribute;

public sealed class Parsing
{
    [Test]
    public void ReadsAPoint(string text)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Console.WriteLine(double.Parse(text));
        CultureInfo.CurrentCulture = before;
    }

    public void Print(string text)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture; // expect: GFP102
        Console.WriteLine(double.Parse(text));
        CultureInfo.CurrentCulture = before;
    }
}
