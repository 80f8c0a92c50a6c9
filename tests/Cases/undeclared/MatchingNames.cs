// Methods whose names say that they are a pair.
using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Threading;
using System.Threading.Tasks;

namespace MatchingNames;

public interface ICanvas
{
    void PushClip();
    void PopClip();
    void Suspend();
    void Resume();
    bool BeginFrame();
    void EndFrame();
    void Lock();
    void Unlock();
    Task EnterAsync(CancellationToken stop);
    Task ExitAsync();
    void OpenLayer();
    void CloseLayer();
    void BeginEdit();
    void EndEdit();
    void CancelEdit();
    void BeginPath();
    void EndText();
    void Draw(string text);
}

public sealed class Painter(ICanvas canvas, ICanvas other)
{
    public void SkippedByContinue(string[] items)
    {
        foreach (string item in items)
        {
            canvas.PushClip(); // expect: GFP101
            if (item.Length == 0)
                continue;
            canvas.Draw(item);
            canvas.PopClip();
        }
    }

    public void Swallowed(string text)
    {
        try
        {
            canvas.Suspend(); // expect: GFP102
            canvas.Draw(text);
            canvas.Resume();
        }
        catch (IOException)
        {
        }
    }

    public void LeftByAHandler(string text)
    {
        canvas.Suspend(); // expect: GFP102
        try
        {
            canvas.Draw(text);
        }
        catch (IOException)
        {
            return;
        }

        canvas.Resume();
    }

    public void DroppedAfterAFailure(Func<ICanvas> create, string text)
    {
        try
        {
            ICanvas page = create();
            page.Suspend();
            page.Draw(text);
            page.Resume();
        }
        catch (IOException)
        {
        }
    }

    public int FoundInALoop(int[] sizes)
    {
        canvas.Lock(); // expect: GFP101
        foreach (int size in sizes)
        {
            if (size > 9)
                return size;
        }

        canvas.Unlock();
        return -1;
    }

    public void ReturnsAboveTheTry(string text)
    {
        canvas.Lock(); // expect: GFP101
        if (text.Length == 0)
            return;
        try
        {
            canvas.Draw(text);
        }
        finally
        {
            canvas.Unlock();
        }
    }

    public void ClosedTwice(string text)
    {
        canvas.Lock();
        try
        {
            canvas.Draw(text);
            canvas.Unlock();
        }
        finally
        {
            canvas.Unlock(); // expect: GFP104
        }
    }

    public void OpenTypedForClose(string text)
    {
        canvas.OpenLayer();
        try
        {
            canvas.Draw(text);
        }
        finally
        {
            canvas.OpenLayer(); // expect: GFP101
        }
    }

    public void ClosedOnlyIfItOpened(string text)
    {
        if (!canvas.BeginFrame())
            return;
        canvas.Draw(text);
        canvas.EndFrame();
    }

    public void ClosedWhateverItReturned(string text)
    {
        if (canvas.BeginFrame())
            canvas.Draw(text);
        canvas.EndFrame();
    }

    public async Task NeverTakenToFail(string text, CancellationToken stop)
    {
        try
        {
            await canvas.EnterAsync(stop);
            canvas.Draw(text);
        }
        finally
        {
            await canvas.ExitAsync();
        }
    }

    public void EndedInAnotherWay(string text)
    {
        canvas.BeginEdit();
        if (text.Length == 0)
        {
            canvas.CancelEdit();
            return;
        }

        canvas.Draw(text);
        canvas.EndEdit();
    }

    public void OtherReceiverOrName(string text)
    {
        canvas.PushClip();
        canvas.BeginPath();
        if (text.Length == 0)
            return;
        canvas.Draw(text);
        canvas.EndText();
        other.PopClip();
    }

    public void UnderTheSameCondition(string text, bool clips)
    {
        if (clips)
            canvas.Lock();
        if (!clips && text.Length == 0)
            return;
        canvas.Draw(text);
        if (clips)
            canvas.Unlock();
    }

    public void CollectionsAndStopwatches(Stack<string> path, Stopwatch watch, string text)
    {
        watch.Start();
        path.Push(text);
        if (text.Length == 0)
            return;
        canvas.Draw(text);
        path.Pop();
        watch.Stop();
    }

    public void AsyncResults(Stream stream, byte[] data, bool waits)
    {
        IAsyncResult read = stream.BeginRead(data, 0, data.Length, null, null);
        if (!waits)
            return;
        canvas.Draw("reading");
        stream.EndRead(read);
    }
}
