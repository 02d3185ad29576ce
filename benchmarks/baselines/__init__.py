"""Other ways to get from NEM12 files to determinants. None of them imports netbill."""
