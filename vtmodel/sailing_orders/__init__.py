"""What goes out to the ships and the ports' agents. None of it holds a cost.

snapshot → Orders → a Notice for each ship or port, with its changes marked → plain text, or a PDF in vtgui.report
"""
